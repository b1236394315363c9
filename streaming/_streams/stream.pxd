cimport cython
from .._intake.open_bin cimport OpenBin
from .._rules.rulebook cimport Rulebook
from .._verdict.incidents cimport Incidents
from .._verdict.tracker cimport Tracker

cdef class Stream:
    cdef readonly object options
    cdef readonly Rulebook rulebook
    cdef readonly double width
    cdef readonly OpenBin open
    cdef readonly Incidents incidents
    cdef readonly Tracker tracker
    cdef public str family
    cdef public long long late
    cdef public tuple latest_onset

    cpdef take(self, double value, double seconds, t)
    cdef bint adds_quietly(self, double value, double seconds) noexcept
    cpdef list take_many(self, values, times)
    cpdef double oldest(self) except? -1
    cpdef double newest(self) except? -1
    cpdef double open_position(self) except? -1
    cdef bint is_routine(self) noexcept
    @cython.locals(i=Py_ssize_t, n=double, has_repeats=bint)
    cpdef estimate(self, amounts=*)
    cdef bin_closed(self, double now, t, bint may_alert)
    cdef _of_movement(self, double elapsed, t)
