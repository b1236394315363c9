cimport cython

cdef int LONGEST_SPIKE, LOUD_READINGS, SETTLING_READINGS
cdef double SPIKE_JUMPS, QUANTA, UNKNOWN

@cython.final
cdef class SpikeFilter:
    cdef public double limit, reach, quantum, anchor, last, last_step, jump, bend
    cdef public long long outside, seen, loud_at, held_at

    cdef inline double clean(self, double x) noexcept
    cpdef bint is_settled(self) noexcept
    cdef inline double _least_limit(self) noexcept
    cpdef void set_limit(self, double mean_square_jump) noexcept
