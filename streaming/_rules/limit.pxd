cimport cython
from .._describe.figures cimport Figures
from .._describe.trend cimport Trend
from .._window.bins cimport Bins
from .look cimport Look
from .rule cimport Rule

cdef int HABIT
cdef double LASTING, SHORTEST_TREND, EXTRAPOLATION, CONFIRMATION, SCREENED, CHECKS_A_HORIZON, RECOVERY, NEARER, LEAST_LOSS

cdef class Limit(Rule):
    cdef public int side, in_a_row
    cdef public bint is_told
    cdef public double warned_at, promised, calm, reading
    cdef int likely_side
    cdef bint has_reached
    cdef double horizon, window, errors, left, expected

    @cython.locals(side=int, figures=Figures, has_passed=bint)
    cpdef bint holds(self, Look look, double elapsed) except -1
    cdef bint _needs_trend(self, Look look, double elapsed) except -1
    cdef bint _is_excused(self, Look look) except -1
    @cython.locals(bins=Bins, speed=double)
    cdef bint _may_be_near(self, Look look) except -1
    @cython.locals(bins=Bins)
    cdef int _find_side(self, Look look) except? -2
    cdef double _left_from(self, double level, int side, Look look) except? -1
    @cython.locals(time=double, shortest=double, is_young=bint, errors=double)
    cdef double _time_left(self, Trend trend, int side) except? -1
    cdef bint _may_get_there(self, Trend trend, int side) except -1
    @cython.locals(is_over=bint)
    cpdef double wait(self) except? -1
    cdef double _memory(self) noexcept
    cpdef str further_alert(self)
