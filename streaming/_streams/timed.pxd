cimport cython
from .._intake.timeline cimport Timeline
from .._window.bins cimport Bins
from .stream cimport Stream

cdef double LARGEST, NEVER, NO_READING, SETTLED, SPARSE
cdef long long BOOT_READINGS

cdef class TimedStream(Stream):
    cdef readonly Timeline timeline
    cdef double hold, long_gap

    cpdef take(self, double value, double seconds, t)
    cdef bint adds_quietly(self, double value, double seconds) noexcept
    @cython.locals(readings="const double[::1]", seconds="const double[::1]", i=Py_ssize_t)
    cpdef list take_many(self, values, times)
    @cython.locals(bins=Bins)
    cdef double unbinned(self) noexcept
    @cython.locals(timeline=Timeline)
    cdef bint is_stale(self) noexcept
    cpdef double oldest(self) except? -1
    cpdef double newest(self) except? -1
    cpdef double open_position(self) except? -1
    @cython.locals(timeline=Timeline, is_ahead=bint)
    cdef bint is_routine(self) noexcept
    cdef _release(self, double seconds, t)
    @cython.locals(was_empty=bint)
    cdef _place(self, double value, double seconds, t, bint may_alert)
    cdef _let_stand(self, double until, t, bint may_alert)
    cdef _alert_while_standing(self, double seconds, t)
    cdef int _close(self) except -1
    cdef void _restart(self, double value, double seconds) except *
    cdef void _open_at(self, double index, double seconds) noexcept
