cimport cython
from .._describe.figures cimport Figures
from .._describe.trend cimport Trend
from .._verdict.incidents cimport Incidents
from .._verdict.legs cimport Leg
from .._verdict.tracker cimport Tracker
from .._window.bins cimport Bins

cdef double SURE, CLEAR, FASTER

@cython.locals(leg=Leg, move=Leg, sign=int, first=Py_ssize_t)
cpdef of_movement(Tracker tracker, Incidents incidents, Figures figures, bint is_about_state)
@cython.locals(bins=Bins, at=Py_ssize_t, trend=Trend, leg=Leg, has_jumped=bint, is_adrift=bint)
cpdef of_approach(Tracker tracker, Incidents incidents, Figures figures, int way, double level)
@cython.locals(at=Py_ssize_t)
cdef _before_jump(Bins bins, int way, double before, double after)
@cython.locals(start=Py_ssize_t, i=Py_ssize_t)
cdef Py_ssize_t _start_of_trend(Figures figures) noexcept
@cython.locals(bins=Bins, at=Py_ssize_t)
cdef _at_point(Tracker tracker, Figures figures, Py_ssize_t i)
