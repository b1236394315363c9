cimport cython
from .._window.bins cimport Bins, typical
from .._window.history cimport History
from .roughness cimport Roughness

cdef double FREEDOM, BLOCKS_NEEDED, CHANCE, FIRST_CHANCE, SURPLUS, TRIM, FIRST_TRIM, SPARED, SPAN_SCALE, WHITE_BURST, SAFETY, LONGEST_MEMORY, BURST, BURST_SPAN, MOST_MUTING
cdef double CORRELATED, UNSEEN, CANCELLED, QUICKEST_CYCLE

@cython.final
cdef class Wander:
    cdef double[::1] scale, found, doubt, variance, burst
    cdef Py_ssize_t size, bursts
    cdef double white, longest, least, block, windows
    cdef readonly double memory

    @cython.locals(rough=Roughness, past=Py_ssize_t, known=Py_ssize_t, needed=double, scale=double)
    cdef void _measure(self, Bins bins, History history)
    @cython.locals(i=Py_ssize_t, total=double)
    cdef double _scatter(self, Bins bins) noexcept
    cdef void _add(self, double scale, double found, double blocks) noexcept
    @cython.locals(j=Py_ssize_t, ceiling=double, too_quick=double)
    cdef void _leave_out_cycles(self, double finest) noexcept
    @cython.locals(j=Py_ssize_t, variance=double, before=double)
    cdef void _grow(self) noexcept
    @cython.locals(j=Py_ssize_t)
    cdef double _at(self, double scale) noexcept
    @cython.locals(j=Py_ssize_t, variance=double, steepest=double)
    cpdef double excess(self, double span) noexcept
