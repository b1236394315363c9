cimport cython
from .._window.bins cimport Bins
from .._noise.model cimport Noise

cdef long long[::1] SPANS
cdef double LOOKS, MARGIN, EASED

@cython.final
cdef class Scan:
    cdef Bins bins
    cdef readonly double[::1] bars
    cdef double false_alarm_rate, min_change
    cdef readonly Py_ssize_t start

    @cython.locals(k=Py_ssize_t)
    cpdef void calibrate(self, Noise noise) noexcept
    @cython.locals(k=Py_ssize_t)
    cpdef double whole_bar(self) noexcept
    @cython.locals(end=Py_ssize_t)
    cdef inline double _excess(self, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t k, bint eased) noexcept
    @cython.locals(k=Py_ssize_t, start=Py_ssize_t, first=Py_ssize_t)
    cpdef int newest(self, Py_ssize_t stop, double oldest, bint eased) noexcept
    @cython.locals(k=Py_ssize_t, start=Py_ssize_t, stop=Py_ssize_t, span=Py_ssize_t, age=Py_ssize_t, size=Py_ssize_t,
                   rises=double[::1], falls=double[::1])
    cpdef tuple movement(self, bint ease_rises, bint ease_falls)
