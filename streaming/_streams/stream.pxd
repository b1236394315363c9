cimport cython
from .._describe.figures cimport Figures
from .._rules.look cimport Look
from .._window.bins cimport Bins
from .._window.cycle cimport Cycle
from .._intake.open_bin cimport OpenBin
from .._rules.rulebook cimport Rulebook
from .._verdict.incidents cimport Incidents
from .._verdict.tracker cimport Tracker

cdef Py_ssize_t FEWEST_FOR_TREND
cdef double NO_READING

cdef class Stream:
    cdef readonly object options
    cdef readonly Rulebook rulebook
    cdef readonly double width
    cdef readonly OpenBin open
    cdef readonly Incidents incidents
    cdef readonly Tracker tracker
    cdef Look look
    cdef public str family
    cdef public long long late
    cdef public object latest_onset

    cpdef take(self, double value, double seconds, t)
    cdef bint adds_quietly(self, double value, double seconds) noexcept
    cpdef list take_many(self, values, times)
    cpdef double oldest(self) except? -1
    cpdef double newest(self) except? -1
    cpdef double open_position(self) except? -1
    cdef bint is_routine(self) noexcept
    @cython.locals(i=Py_ssize_t, n=double, has_repeats=bint)
    cpdef estimate(self)
    cdef double unbinned(self) noexcept
    cdef bint is_stale(self) noexcept
    @cython.locals(bins=Bins, cycle=Cycle)
    cpdef bint has_figures(self) except -1
    cpdef Figures figures(self)
    cpdef double level(self) except? -1
    cdef of_crossing(self, t)
    cdef inline bint _has_crossed(self) noexcept
    cdef int _ask_rules(self) except -1
    cdef bin_closed(self, double now, t, bint may_alert)
    cdef _of_movement(self, double elapsed, t)
