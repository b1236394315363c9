cimport cython
from .look cimport Look
from .rule cimport Rule

cdef double LOOKS_A_WINDOW, LOOKS_A_HORIZON

@cython.final
cdef class Rulebook:
    cdef readonly dict rules
    cdef readonly list queue
    cdef list _in_order
    cdef readonly double sustain, every, waited

    cdef bint is_due(self, double elapsed) noexcept
    @cython.locals(rule=Rule, differs=bint)
    cdef int look(self, Look look) except -1
