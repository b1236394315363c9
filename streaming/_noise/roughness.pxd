cimport cython
from .._window.bins cimport trimmed_mean

cdef double ONE_OFF

@cython.final
cdef class Roughness:
    cdef readonly Py_ssize_t block, size
    cdef double finer
    cdef double[::1] x, y, terms

    @cython.locals(i=Py_ssize_t, size=Py_ssize_t, room="double[::1]")
    cdef void _start(self, const double[::1] positions, const double[::1] values)
    @cython.locals(i=Py_ssize_t)
    cpdef void widen(self) noexcept
    @cython.locals(i=Py_ssize_t, block=Py_ssize_t, count=Py_ssize_t)
    cpdef double variance(self, double trim) noexcept
    @cython.locals(i=Py_ssize_t, block=Py_ssize_t, stride=Py_ssize_t, count=Py_ssize_t, top=Py_ssize_t, second=double)
    cpdef double burst(self, Py_ssize_t stop, Py_ssize_t apart) noexcept
    cdef inline double _excursion(self, Py_ssize_t i, double trend) noexcept
    cdef inline double _above(self, Py_ssize_t i, Py_ssize_t distance, double trend) noexcept
