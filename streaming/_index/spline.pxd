cimport cython
from .._window.bins cimport Bins

cdef double REACH_RATIO, SHORTEST_REACH, WIDEST_GAP, BEST_PRECISION, OUTLYING, HOPELESS

@cython.final
cdef class Spline:
    cdef readonly Py_ssize_t size
    cdef readonly double reach
    cdef readonly double[::1] value, error
    cdef Py_ssize_t _used
    cdef double[::1] _room, _y, _weight, _p0, _p1, _p2, _inverse, _l1, _l2, _z

    cpdef double end(self, Py_ssize_t at, double overhang) noexcept
    cdef double[::1] _row(self)
    cdef void _fit(self, Bins bins, Py_ssize_t first, double excess) noexcept
    @cython.locals(i=Py_ssize_t, at=Py_ssize_t, size=Py_ssize_t, lowest=double, highest=double, is_loud=bint)
    cdef double _weigh(self, Bins bins, Py_ssize_t first, double excess) noexcept
    @cython.locals(i=Py_ssize_t, at=Py_ssize_t)
    cdef void _penalise(self, Bins bins, Py_ssize_t first) noexcept
    @cython.locals(best=double, last=double, stiffer=double, looser=double, reach=double, best_reach=double)
    cdef double _best_reach(self) noexcept
    @cython.locals(i=Py_ssize_t)
    cdef double _factor(self, double reach) noexcept
    @cython.locals(i=Py_ssize_t)
    cdef void _solve(self, double unit) noexcept
