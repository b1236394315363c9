cimport cython
from .legs cimport Leg
from .tracker cimport Tracker

cdef double BRIEF, WORSE

@cython.locals(leg=Leg, legs=list)
cdef bint is_way_back(Tracker tracker)
@cython.locals(leg=Leg, before=Leg, legs=list)
cdef bint has_overshot(Tracker tracker)
