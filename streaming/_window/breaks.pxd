cimport cython
from .table cimport Table

@cython.final
cdef class Break:
    cdef readonly Py_ssize_t at
    cdef readonly double gain, misfit

    @cython.locals(i=Py_ssize_t, count=Py_ssize_t)
    cpdef void find(self, Table bins, Py_ssize_t start, Py_ssize_t stop, int sign) noexcept
    cdef inline void _try(self, Py_ssize_t at, double fit, double norm, int sign) noexcept
