cimport cython
from .._window.bins cimport Bins

cdef Py_ssize_t NEIGHBOURHOOD
cdef double TRIM, TRIM_LOSS, ROOT_MEAN, LOUDEST

@cython.locals(i=Py_ssize_t, start=Py_ssize_t, terms=Py_ssize_t, margin=Py_ssize_t, low=Py_ssize_t, high=Py_ssize_t)
cpdef double roughness(Bins bins, Py_ssize_t scale, double[::1] squares, double[::1] weights) noexcept
