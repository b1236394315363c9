cimport cython
from .stream cimport Stream

cdef double NO_TIME, NEVER
cdef str NUMBERS
cdef bint CLAIMS_ARE_ATOMIC

cdef class Entry:
    cdef readonly Stream _stream
    cdef bint _needs_time
    cdef long _turn_owner, _turn_waiters
    cdef object _turn_queue

    cdef double _seconds(self, t) except? -1
    @cython.final
    cdef inline bint _adds_quietly(self, double value, t) noexcept
    @cython.final
    cdef inline bint _is_free(self) noexcept
    @cython.final
    cdef inline bint _claim_turn(self) noexcept
    cdef _in_turn(self, work, tuple arguments)
