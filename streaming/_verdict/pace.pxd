cimport cython
from .._window.bins cimport Bins
from .._window.breaks cimport Break
from .scan cimport Scan

cdef Py_ssize_t SHORTEST_SPAN, FEWEST_BINS
cdef double UNSEEN, SURE, SLOW_NOISE

@cython.final
cdef class Pace:
    cdef readonly Bins bins
    cdef Scan scan
    cdef double share
    cdef readonly Py_ssize_t start, stop, period
    cdef readonly double centre, level, slope, stderr, doubt

    cpdef double at(self, double position) noexcept
    @cython.locals(stop=Py_ssize_t, latest=Py_ssize_t, cut=Py_ssize_t)
    cdef void _find(self, Py_ssize_t start)
    @cython.locals(bins=Bins, stop=Py_ssize_t, found=Break, k=Py_ssize_t, petty=double, bar=double, variance=double)
    cdef Py_ssize_t _next_cut(self, Py_ssize_t start, Py_ssize_t latest)
    @cython.locals(bins=Bins, j=Py_ssize_t, low=Py_ssize_t, high=Py_ssize_t, batches=Py_ssize_t, scatter=double)
    cdef void _fit(self, Py_ssize_t start) noexcept
    @cython.locals(bins=Bins, half=Py_ssize_t)
    cdef double _unseen_turn(self, double variance) noexcept
    @cython.locals(bins=Bins, i=Py_ssize_t, lowest=double, highest=double)
    cdef void _pass_over_step(self) noexcept
