cimport cython
from .._describe.trend cimport Trend
from .look cimport Look
from .rule cimport Rule

cdef class Rate(Rule):
    cdef int side
    cdef double slope, errors

    @cython.locals(trend=Trend)
    cpdef bint holds(self, Look look, double elapsed) except -1
    cpdef double wait(self) except? -1
