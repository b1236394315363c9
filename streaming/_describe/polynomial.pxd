cimport cython
from .._window.table cimport Table

@cython.final
cdef class Polynomial:
    cdef readonly double count, centre, mean, slope, bow, skew, spread, bow_spread

    @cython.locals(i=Py_ssize_t)
    cpdef void fit(self, Table points, Py_ssize_t start, Py_ssize_t stop) noexcept
    cpdef double quadratic(self, double position) noexcept
    cpdef double quadratic_slope(self, double position) noexcept
    cpdef double bow_gain(self) noexcept
