cimport cython
from .._buffers cimport address

@cython.locals(low=Py_ssize_t, high=Py_ssize_t, half=Py_ssize_t, i=Py_ssize_t, j=Py_ssize_t)
cdef double middle(double* values, Py_ssize_t length) noexcept
cpdef double middle_of(double[::1] values)
