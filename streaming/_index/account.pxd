cimport cython
from .spline cimport Spline

cdef double HIDDEN

@cython.final
cdef class Account:
    cdef readonly Spline spline
    cdef readonly int sign
    cdef readonly Py_ssize_t count
    cdef readonly list least
    cdef readonly double[::1] size, knot, level, error
    cdef readonly double extent, index, stderr, hidden, cut, outer_rise, outer_fall

    @cython.locals(i=Py_ssize_t, j=Py_ssize_t, at=Py_ssize_t, last=Py_ssize_t, sign=int, spline=Spline)
    cdef void _place_knots(self, list anchors, double overhang)
    @cython.locals(j=Py_ssize_t, sign=int, rise=double, total=double, variance=double, before=double, after=double)
    cdef void _share_out(self)
    @cython.locals(j=Py_ssize_t, start=Py_ssize_t, stop=Py_ssize_t, sign=int)
    cpdef void find_hidden(self, double min_change)
    @cython.locals(end=Py_ssize_t, stretch=Py_ssize_t, spline=Spline, total=double, run=double, fitted=double)
    cdef double _against(self, Py_ssize_t start, Py_ssize_t stop, int sign, double min_change) noexcept
