cimport cython

cdef double NEVER

@cython.final
cdef class Timeline:
    cdef readonly double window, width, slack, leap, patience, wildest
    cdef public double origin, index, heard, now, lag, wild, leapt_value, leapt_at, behind_since, abandoned
    cdef public bint stale, is_doubted
    cdef public long long behind

    cpdef bint is_started(self) noexcept
    cpdef bint is_waiting(self) noexcept
    cdef bint may_have_leapt(self) noexcept
    cpdef double position(self, double seconds) noexcept
    cpdef double seconds(self, double position) noexcept
    cdef void note_reading(self, double seconds) noexcept
