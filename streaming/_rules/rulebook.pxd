cimport cython
from .._verdict.tracker cimport Tracker
from .._window.bins cimport Bins

cdef Py_ssize_t SHORTEST_SPAN
cdef double LOOKS_A_WINDOW, LEEWAY, SURE

@cython.final
cdef class Rulebook:
    cdef readonly dict rules
    cdef readonly list queue
    cdef readonly double sustain, every, horizon, waited, low, high

    cdef bint is_due(self, Tracker tracker, double elapsed)
    @cython.locals(bins=Bins, span=Py_ssize_t, start=Py_ssize_t, offset=double, lowest=double, highest=double)
    cdef bint _is_safe(self, Tracker tracker)
