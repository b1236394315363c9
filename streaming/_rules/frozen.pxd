cimport cython
from .._window.bins cimport Bins
from .look cimport Look
from .rule cimport Rule

cdef class Frozen(Rule):
    cdef double length

    cpdef double wait(self) except? -1
    @cython.locals(bins=Bins, i=Py_ssize_t)
    cpdef bint holds(self, Look look, double elapsed) except -1
