cimport cython
from .._window.bins cimport trimmed_mean
from .._window.medians cimport middle
from .._window.table cimport Table

cdef Py_ssize_t NEIGHBOURS, HABIT
cdef double CLEAR, OUTLYING, BIAS, SIMILAR, WORSE, MEDIAN_SQUARE, QUANTA

@cython.final
cdef class HampelFilter:
    cdef Table points
    cdef Py_ssize_t neighbours
    cdef readonly bint are_frequent
    cdef double[276] median, departure, scratch  # the bins' CAPACITY
    cdef double quantum, rounding, variance, slope, increment, threshold

    @cython.locals(i=Py_ssize_t)
    cdef void apply(self) noexcept
    @cython.locals(i=Py_ssize_t, has_leapt=bint)
    cdef Py_ssize_t _sweep(self) noexcept
    @cython.locals(i=Py_ssize_t, count=Py_ssize_t)
    cdef bint _rests_at_zero(self) noexcept
    cdef inline double _above(self, Py_ssize_t i, Py_ssize_t j) noexcept
    @cython.locals(i=Py_ssize_t, count=Py_ssize_t)
    cdef void _measure_increments(self) noexcept
    @cython.locals(j=Py_ssize_t, length=Py_ssize_t, start=Py_ssize_t)
    cdef double _departure(self, Py_ssize_t i) noexcept
    @cython.locals(i=Py_ssize_t, j=Py_ssize_t, others=Py_ssize_t, least=double, is_out=bint, was_out=bint)
    cdef Py_ssize_t _end_of_move(self, Py_ssize_t end, Py_ssize_t inward) noexcept
    @cython.locals(i=Py_ssize_t, count=Py_ssize_t, bias=double, are_biased=bint, is_coarse=bint)
    cdef Py_ssize_t _replace(self, Py_ssize_t first, Py_ssize_t last) noexcept
