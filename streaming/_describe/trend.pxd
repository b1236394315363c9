cimport cython
from .._window.breaks cimport Break
from .._window.table cimport Table
from .noise cimport Noise
from .polynomial cimport Polynomial

cdef Py_ssize_t FEWEST_POINTS, SHORTENING
cdef double CYCLE_LEFT, CRITICAL, SLOWING, SLOPE_SCALE, SHORT_HORIZON, UNIFORM_VARIANCE, WALK_RESIDUAL

@cython.final
cdef class Trend:
    cdef Table points
    cdef Noise noise
    cdef Polynomial polynomial
    cdef Break found
    cdef double quantum, min_change, horizon
    cdef Py_ssize_t fewest, period
    cdef readonly bint is_curved, is_settled
    cdef readonly Py_ssize_t start, stop
    cdef readonly double level, slope, curvature, span, slope_error, slope_diffusion

    @cython.locals(start=Py_ssize_t, before=Py_ssize_t)
    cpdef bint is_slowing(self) noexcept
    @cython.locals(start=Py_ssize_t, stop=Py_ssize_t)
    cdef int _segment(self) except -1
    cdef void _measure_diffusion(self) noexcept
    @cython.locals(count=Py_ssize_t)
    cdef bint _is_significant(self, Py_ssize_t start, Py_ssize_t stop) noexcept
    @cython.locals(i=Py_ssize_t, straightened=Table)
    cdef bint _parabola_fits(self, Py_ssize_t start, Py_ssize_t stop) except -1
    @cython.locals(count=Py_ssize_t, bow=double, lever=double)
    cdef void _fit(self, Py_ssize_t start, Py_ssize_t stop) noexcept
    @cython.locals(i=Py_ssize_t, size=Py_ssize_t)
    cdef void _follow_newest(self) noexcept
    @cython.locals(i=Py_ssize_t)
    cdef bint _has_stopped(self) noexcept
