cimport cython
from .bins cimport Bins
from .table cimport Table

@cython.final
cdef class History(Table):
    cdef double* variance
    cdef public double until
    cdef readonly double width, reach, mean_position, mean_value, mean_variance

    @cython.locals(start=Py_ssize_t, stop=Py_ssize_t, total=double, variance=double, position=double)
    cpdef void extend(self, Bins bins, double now) noexcept
    @cython.locals(i=Py_ssize_t)
    cdef void average(self, Py_ssize_t start, Py_ssize_t stop) noexcept
    cdef void _make_room(self, double now) noexcept
