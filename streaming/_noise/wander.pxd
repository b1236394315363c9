cimport cython
from .._window.bins cimport Bins, typical
from .._window.history cimport History
from .roughness cimport Roughness

cdef Py_ssize_t SCALES, FEWEST_BINS
cdef double SURE, OUTLYING, LOUDER, SPARED, BENDING, RANDOM_WALK, FLICKERING, WORSE

cdef class Wander:
    cdef double[12] scale, level, doubt, burst  # SCALES
    cdef Py_ssize_t size
    cdef double white, readings, block

    @cython.locals(j=Py_ssize_t)
    cdef double excess(self, double span) noexcept
    cdef double _with_doubt(self, double roughness, double caution) noexcept
    @cython.locals(octave=Py_ssize_t)
    cdef double of_bursts(self, double span) noexcept
    @cython.locals(past=Py_ssize_t, present=Py_ssize_t, known=Py_ssize_t, rough=Roughness, octave=Py_ssize_t)
    cdef void _measure(self, Bins bins, History history, double trim)
    cdef void _add(self, double scale, double variance, double blocks) noexcept
    @cython.locals(j=Py_ssize_t, ceiling=double, is_cycle=bint)
    cdef void _leave_out_cycles(self) noexcept
    @cython.locals(j=Py_ssize_t, growth=double)
    cdef void _filter(self) noexcept
