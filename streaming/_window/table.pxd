cimport cython
from .._buffers cimport column, shift

cdef class Table:
    cdef double* position
    cdef double* value
    cdef public Py_ssize_t size
    cdef readonly Py_ssize_t capacity
    cdef tuple names
    cdef bytearray _room

    cdef double* column_at(self, Py_ssize_t k) noexcept
    @cython.locals(low=Py_ssize_t, high=Py_ssize_t, middle=Py_ssize_t, guess=Py_ssize_t)
    cpdef Py_ssize_t first_after(self, double position) noexcept
    cdef double extent(self) noexcept
    cdef void drop_oldest(self, Py_ssize_t gone) noexcept
