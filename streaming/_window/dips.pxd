cimport cython
from .bins cimport Bins, trimmed_mean
from .medians cimport middle

cdef Py_ssize_t REACH, HABIT
cdef double CLEAR, OUTLYING, DRAG, WORSE, MEDIAN_SQUARE, QUANTA

@cython.final
cdef class Dips:
    cdef Bins bins
    cdef readonly Py_ssize_t first, size
    cdef readonly bint is_habitual
    cdef double[276] value, typical, depth, scratch  # the bins' CAPACITY
    cdef double drift, variance, far

    @cython.locals(i=Py_ssize_t, has_leapt=bint)
    cdef void _find(self, bint may_mend) noexcept
    @cython.locals(i=Py_ssize_t, steps=Py_ssize_t)
    cdef void _measure_steps(self) noexcept
    @cython.locals(j=Py_ssize_t, length=Py_ssize_t, start=Py_ssize_t)
    cdef double _depth(self, Py_ssize_t i) noexcept
    @cython.locals(i=Py_ssize_t, j=Py_ssize_t, dips=Py_ssize_t, deepest=double, is_in=bint, was_in=bint)
    cdef Py_ssize_t _end_of_move(self, Py_ssize_t end, Py_ssize_t inward) noexcept
    @cython.locals(i=Py_ssize_t, count=Py_ssize_t, drag=double, are_dragged=bint)
    cdef void _mend(self, Py_ssize_t start, Py_ssize_t last) noexcept
    @cython.locals(bins=Bins, found=Bins, k=Py_ssize_t, i=Py_ssize_t, at=Py_ssize_t, most=double)
    cdef Bins mended(self, bint is_mirrored)
