cimport cython
from .._window.bins cimport Bins
from .._window.table cimport Table
from .noise cimport Noise
from .outliers cimport HampelFilter
from .trend cimport Trend

cdef Py_ssize_t NEWEST, FEWEST_NEWEST
cdef double OUTLYING, QUANTA, UNIFORM_VARIANCE, LONGEST_OUTLIER, FURTHEST, STEP, PLAIN_SLOPE, DUST

@cython.final
cdef class Figures:
    cdef readonly Table points
    cdef readonly Trend trend
    cdef readonly Noise noise
    cdef bint has_frequent_outliers, _has_opening
    cdef Py_ssize_t period
    cdef double quantum, min_change, reading_variance, misfit, dust, horizon, _opening, _opening_slope, lowest, highest

    @cython.locals(i=Py_ssize_t)
    cdef void _take_points(
        self, HampelFilter hampel, Bins bins, Py_ssize_t first, double position, double reading, bint has_cycle
    ) noexcept
    @cython.locals(i=Py_ssize_t, last=Py_ssize_t)
    cdef void _measure_newest(self, HampelFilter hampel, Bins bins) noexcept
    @cython.locals(last=Py_ssize_t)
    cdef int _fit(self, HampelFilter hampel, double horizon) except -1
    cpdef double slope(self) noexcept
    @cython.locals(has_stepped=bint)
    cpdef double level(self, double position, double reading, bint may_be_spike) noexcept
    @cython.locals(i=Py_ssize_t, size=Py_ssize_t, mirrored=Table, trend=Trend)
    cpdef double opening(self, double overhang) except? -1
    @cython.locals(i=Py_ssize_t, way=int, is_large=bint)
    cdef int plain_way(self) noexcept
    cpdef double move(self, double before, double after) noexcept
    cdef double _near_last_point(self, Table points, double level) noexcept

@cython.locals(i=Py_ssize_t)
cdef (double, double) _last_range(Table points) noexcept
