cimport cython
from .._window.bins cimport Bins, typical
from .._window.history cimport History
from .roughness cimport Roughness

cdef Py_ssize_t MOST_SCALES
cdef list NOTHING
cdef double SPARED, BLOCKS_NEEDED, FREEDOM, TRIM, FINISHED_TRIM, NEARLY_WHITE, CANCELLED, QUICKEST_CYCLE
cdef double CHANCE, WHITE_CHANCE, FIRST_CHANCE, CORRELATED, SURPLUS
cdef double SPAN_SCALE, LONGEST_MEMORY, UNSEEN, BURST, WHITE_BURST, BURST_SPAN, SHORT_BURSTS, MOST_MUTING

@cython.final
cdef class Wander:
    cdef double[12] scale, found, doubt, variance, burst, habit  # MOST_SCALES
    cdef Py_ssize_t size, bursts
    cdef double white, longest, least, block, windows, trim
    cdef readonly double memory

    @cython.locals(past=Py_ssize_t, known=Py_ssize_t)
    cdef void _learn(self, Bins bins, History history, bint is_finished)
    @cython.locals(rough=Roughness)
    cdef void _measure_window(self, Bins bins, bint is_finished)
    @cython.locals(rough=Roughness, scale=double, gone=double)
    cdef void _measure_history(self, History history, Py_ssize_t past, Py_ssize_t known, Py_ssize_t window)
    cdef inline bint _is_enough(self, double blocks) noexcept
    cdef void _add(self, double scale, double found, double blocks) noexcept
    @cython.locals(j=Py_ssize_t)
    cdef void _add_habit(self, double variance) noexcept
    @cython.locals(i=Py_ssize_t, scatter=double)
    cdef void _heed_scatter(self, Bins bins) noexcept
    @cython.locals(j=Py_ssize_t, ceiling=double, too_quick=double, is_cycle=bint)
    cdef void _leave_out_cycles(self, double finest) noexcept
    @cython.locals(j=Py_ssize_t, variance=double, before=double)
    cdef void _grow(self) noexcept
    @cython.locals(j=Py_ssize_t)
    cdef double _at(self, double scale) noexcept
    @cython.locals(j=Py_ssize_t, variance=double, steepest=double)
    cpdef double excess(self, double span) noexcept
