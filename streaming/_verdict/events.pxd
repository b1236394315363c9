cimport cython
from .legs cimport Leg
from .tracker cimport Tracker

cdef double BRIEF, WORSE

@cython.locals(leg=Leg, before=Leg, legs=list)
cdef bint is_same_event(Tracker tracker, int heard, double heard_at)
