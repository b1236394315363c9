cimport cython
from .._buffers cimport onward
from .groups cimport Groups

cdef Py_ssize_t MOST_LENGTHS, DOUBLINGS, PLACES
cdef double SPLIT, MULTIPLICITY, RELIEF

@cython.final
cdef class Turns:
    cdef public Groups groups
    cdef Py_ssize_t[6] lengths, masks  # MOST_LENGTHS
    cdef double[6] shares, margins
    cdef readonly short[280] starts, stops  # MOST_TURNS
    cdef readonly double[280] means
    cdef short[280] best_starts, best_stops
    cdef double[280] bounds
    cdef readonly Py_ssize_t size, group, scales, count
    cdef readonly double caution, variance, min_change, overhang, rounding

    @cython.locals(octave=Py_ssize_t, length=double, bins=Py_ssize_t, stride=Py_ssize_t, k=Py_ssize_t, critical=double)
    cpdef void set_lengths(self, double split, double caution) noexcept
    @cython.locals(groups=Groups, k=Py_ssize_t, count=Py_ssize_t, stands_out=bint, upward=double, total=double, step=double, index=double)
    cpdef double index(self) noexcept
    @cython.locals(half=Py_ssize_t, sign=int, goes_on=bint, start=Py_ssize_t, stop=Py_ssize_t, mean=double)
    cdef void _find(self, double least) noexcept
    @cython.locals(sums=cython.p_double, size=Py_ssize_t, scales=Py_ssize_t, direction=double, best=double, best_start=Py_ssize_t, best_stop=Py_ssize_t, start=Py_ssize_t, stop=Py_ssize_t, k=Py_ssize_t, height=double, peak=double)
    cdef bint _add_extreme(self, int sign, Py_ssize_t since, Py_ssize_t until, double least) noexcept
    @cython.locals(mean=double, length=Py_ssize_t)
    cdef inline double _height(self, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t since) noexcept
    @cython.locals(first=Py_ssize_t)
    cdef inline double _mean(self, Py_ssize_t start, Py_ssize_t stop) noexcept
    cdef inline void _add(self, Py_ssize_t start, Py_ssize_t stop, double mean) noexcept
