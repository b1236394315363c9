cimport cython
from .._window.bins cimport Bins
from .._window.breaks cimport Break
from .scan cimport Scan

cdef Py_ssize_t FEWEST_BINS, BATCHES
cdef double UNSEEN, SURE, MOST_NOISE, FURTHEST

@cython.final
cdef class Pace:
    cdef readonly Py_ssize_t start
    cdef readonly double centre, level, slope, stderr

    cpdef double at(self, double position) noexcept
    @cython.locals(found=Break, k=Py_ssize_t, latest=Py_ssize_t, petty=double, variance=double)
    cdef Py_ssize_t _straight_from(self, Bins bins, Scan scan, Py_ssize_t start, Py_ssize_t stop)
    @cython.locals(j=Py_ssize_t, low=Py_ssize_t, high=Py_ssize_t, batches=Py_ssize_t, scatter=double)
    cdef void _fit(self, Bins bins, Scan scan, Py_ssize_t start, Py_ssize_t stop) noexcept
    @cython.locals(j=Py_ssize_t)
    cdef void _keep_near(self, Bins bins, Scan scan, Py_ssize_t stop) noexcept
