cimport cython
from .._window.bins cimport trimmed_mean
from .._window.table cimport Table

cdef double ONE_OFF

@cython.final
cdef class Roughness:
    cdef readonly Py_ssize_t block
    cdef Py_ssize_t lag, size, length
    cdef double finer
    cdef bint is_even
    cdef double[276] x, y, terms  # CAPACITY

    @cython.locals(i=Py_ssize_t)
    cpdef void start(self, Table table, Py_ssize_t first, Py_ssize_t stop) noexcept
    cpdef void widen(self) noexcept
    cpdef double variance(self, double trim) noexcept
    cdef void _divide_differences(self, Py_ssize_t lag, Py_ssize_t count) noexcept
    @cython.locals(top=Py_ssize_t)
    cpdef double burst(self, Py_ssize_t stop, Py_ssize_t apart) noexcept
    cdef inline double _excursion(self, Py_ssize_t i, Py_ssize_t lag) noexcept
    cdef inline double _above(self, Py_ssize_t i, Py_ssize_t distance) noexcept
