cimport cython
from .._intake.spikes cimport SpikeFilter
from .._intake.unwinding cimport Unwinder
from .._window.bins cimport Bins
from .._window.cycle cimport Cycle, may_be_short
from .._window.history cimport History

cdef Py_ssize_t FEWEST_BINS, FEW_BINS, FEWEST_KEPT, READINGS_FOR_SPIKES
cdef double REVIEWS, NEARLY_WHOLE, SPARED

cdef class Window:
    cdef readonly object options
    cdef readonly Cycle cycle
    cdef readonly Unwinder unwinder
    cdef public SpikeFilter spikes
    cdef readonly Bins bins
    cdef readonly History history
    cdef readonly double length
    cdef public double now, next_review
    cdef bint holds_periods

    cpdef Py_ssize_t first(self) noexcept
    cpdef double overhang(self) noexcept
    cpdef bint is_ready(self)
    cdef bint is_waiting(self) noexcept
    cdef bint _take_newest(self, double now) except -1
    cdef int _forget_cycle(self, Py_ssize_t slots) except -1
    @cython.locals(bins=Bins)
    cdef void _slide(self, bint renews_spike_limit, bint may_mend)
    cdef bint _is_due(self, double last, double share) noexcept
    cdef int _rest(self) noexcept
    cdef double _covered(self) noexcept
    cdef bint _is_whole(self) noexcept
    cdef void _set_spike_limit(self)
    @cython.locals(cycle=Cycle)
    cdef void _fit_cycle(self)
