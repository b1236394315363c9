cimport cython
from .stream cimport Stream

cdef double LARGEST, NO_TIME

cdef class CountedStream(Stream):
    cdef bint counts_gaps
    cdef public long long origin, index, groups_full_at
    cdef public double heard
    cdef double window

    @cython.locals(is_due=bint)
    cpdef take(self, double value, double seconds, t)
    @cython.locals(room=cython.longlong)
    cdef bint adds_quietly(self, double value, double seconds) noexcept
    @cython.locals(readings="const double[::1]", i=Py_ssize_t, stop=Py_ssize_t, seconds=double)
    cpdef list take_many(self, values, times)
    cdef inline long long _ticks(self) noexcept
    cdef inline long long _ticks_left(self) noexcept
    cdef _close(self, double seconds, t)
    cdef bint is_stale(self) noexcept
    cpdef double oldest(self) except? -1
    cpdef double newest(self) except? -1
    cpdef double open_position(self) except? -1
