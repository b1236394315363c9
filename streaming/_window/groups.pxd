cimport cython
from .bins cimport Bins

@cython.locals(stop=Py_ssize_t)
cpdef grouped_index(Bins bins, Py_ssize_t first, Py_ssize_t group)
cdef Py_ssize_t group_at(Bins bins, double alpha)
cpdef double alpha_of(Bins bins, Py_ssize_t group)
