cimport cython
from .._window.bins cimport Bins, typical
from .._window.history cimport History
from .roughness cimport Roughness

cdef double FREEDOM, BLOCKS_NEEDED, CHANCE, FIRST_CHANCE, SURPLUS, LONGEST_MEMORY, BURST, BURST_SPAN, MOST_MUTING
cdef double UNSEEN, CANCELLED

@cython.final
cdef class Wander:
    cdef double[::1] scale, variance, burst
    cdef Py_ssize_t size, bursts
    cdef double white, longest, least, block, chance
    cdef readonly double memory
    cdef readonly bint is_cycle

    @cython.locals(rough=Roughness, past=Py_ssize_t, windows=double, needed=double, scale=double)
    cdef void _learn(self, Bins bins, History history)
    @cython.locals(i=Py_ssize_t, total=double)
    cdef double _scatter(self, Bins bins) noexcept
    @cython.locals(i=Py_ssize_t, j=Py_ssize_t, variance=double)
    cdef void _add(self, double scale, double found, double white_then, double blocks) noexcept
    @cython.locals(j=Py_ssize_t)
    cdef double _at(self, double scale) noexcept
    @cython.locals(j=Py_ssize_t, variance=double, steepest=double)
    cpdef double excess(self, double span) noexcept
