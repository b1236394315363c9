cimport cython
from .._noise.wander cimport Wander
from .._window.bins cimport Bins
from .._window.history cimport History

cdef Py_ssize_t[22] SPANS, AFTER_STEP, WAITS
cdef Py_ssize_t SPAN_COUNT, LONGEST_REACH
cdef double SURE, LASTING, LOOKS, BASELINE, OWN_VARIANCE, CYCLE_LEFT

@cython.final
cdef class Scan:
    cdef Bins bins
    cdef public double[22] bars, excess
    cdef readonly double false_alarm_rate, min_change
    cdef public double past_level, past_variance, past_bins
    cdef readonly Py_ssize_t start, anchor, period

    @cython.locals(k=Py_ssize_t, span=double)
    cdef void calibrate(self, Wander wander, double misfit, double size) noexcept
    cdef void recall(self, History history, double after, double length) noexcept
    @cython.locals(k=Py_ssize_t)
    cdef int newest(self, Py_ssize_t first, Py_ssize_t stop, int heading, double anchor) noexcept
    @cython.locals(k=Py_ssize_t, best=double)
    cpdef double strength(self, Py_ssize_t first, Py_ssize_t stop, int sign, double least) noexcept
    cpdef double variance(self, Py_ssize_t start, Py_ssize_t stop) noexcept
    cpdef double bar(self, Py_ssize_t span) noexcept
    @cython.locals(k=Py_ssize_t)
    cpdef Py_ssize_t nearest(self, Py_ssize_t span) noexcept
    cdef inline double _gain(self, Py_ssize_t anchor, Py_ssize_t stop) noexcept
    @cython.locals(count=Py_ssize_t)
    cdef inline Py_ssize_t _spans_in(self, Py_ssize_t held) noexcept
    @cython.locals(start=Py_ssize_t, count=double)
    cdef inline double _slope(self, Py_ssize_t first, Py_ssize_t stop, Py_ssize_t k, double least) noexcept
    cdef double _weigh_slope(self, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t k) noexcept
    @cython.locals(start=Py_ssize_t, split=Py_ssize_t, before=double, after=double)
    cdef inline double _step(self, Py_ssize_t first, Py_ssize_t stop, Py_ssize_t k, double least) noexcept
    @cython.locals(split=Py_ssize_t, held=Py_ssize_t, own=double)
    cdef double _weigh_step(self, double move, double before, double quiet, Py_ssize_t stop, Py_ssize_t k) noexcept
    cdef double _evidence(self, double move, double variance, Py_ssize_t k, Py_ssize_t stop) noexcept
