cimport cython
from .bins cimport Bins

cdef Py_ssize_t CAPACITY

@cython.final
cdef class History:
    cdef public double[::1] position, value, variance
    cdef public Py_ssize_t size
    cdef public double until
    cdef readonly double width, reach, mean_position, mean_value, mean_variance

    @cython.locals(start=Py_ssize_t, stop=Py_ssize_t, total=double, variance=double, position=double)
    cpdef void extend(self, Bins bins, double now) noexcept
    @cython.locals(i=Py_ssize_t)
    cpdef Py_ssize_t first_after(self, double position) noexcept
    @cython.locals(i=Py_ssize_t)
    cpdef void average(self, Py_ssize_t start, Py_ssize_t stop) noexcept
    @cython.locals(i=Py_ssize_t, gone=Py_ssize_t)
    cdef void _make_room(self, double now) noexcept
