cimport cython
from .._window.bins cimport Bins, typical
from .._window.history cimport History
from .roughness cimport Roughness
from .scatter cimport about_best_shape

cdef Py_ssize_t MOST_SCALES, SHORTEST_SPAN
cdef list NOTHING
cdef double SURE, OUTLYING, LOUDER, UNSEEN, RANDOM_WALK, SPARED, FEWEST_BLOCKS, NEARLY_WHITE, STEP_TRIM, FIRST_ERRORS, BURST

@cython.final
cdef class Wander:
    cdef double[12] scale, variance, doubt, burst  # MOST_SCALES
    cdef Py_ssize_t size
    cdef double white, least, most, block, windows
    cdef bint is_first

    @cython.locals(past=Py_ssize_t, present=Py_ssize_t, known=Py_ssize_t)
    cdef void _learn(self, Bins bins, History history)
    cdef inline bint _is_measurable(self, double blocks) noexcept
    @cython.locals(rough=Roughness)
    cdef double _measure_window(self, Bins bins)
    @cython.locals(rough=Roughness, octave=Py_ssize_t, scale=double)
    cdef void _measure_history(self, History history, Py_ssize_t known, Py_ssize_t past, Py_ssize_t present, double finer)
    cdef inline double _trim(self, double blocks) noexcept
    cdef double _errors(self) noexcept
    cdef void _add(self, double scale, double variance, double blocks) noexcept
    cdef inline double _by_chance(self, Py_ssize_t j, double errors) noexcept
    @cython.locals(j=Py_ssize_t, ceiling=double)
    cdef void _leave_out_cycles(self)
    @cython.locals(j=Py_ssize_t, variance=double, before=double, finest=double)
    cdef void _grow(self, double errors) noexcept
    cdef inline double _slope(self, Py_ssize_t i, Py_ssize_t j) noexcept
    @cython.locals(j=Py_ssize_t, slope=double)
    cdef double _at(self, double scale) noexcept
    @cython.locals(octave=Py_ssize_t, variance=double)
    cpdef double excess(self, double span) noexcept
    cpdef void disregard(self) noexcept
