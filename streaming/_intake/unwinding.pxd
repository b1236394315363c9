cimport cython

cdef long long MEMORY, MANY_FALLS
cdef double NONE, NEAR_ZERO, FEW_STEPS, SUDDEN, LEAST_TOP_UP, SINKING, OUTDATED, DROWNS_MOVES, DROWNS_READING

@cython.final
cdef class Unwinder:
    cdef readonly bint resets
    cdef readonly double wrap
    cdef public double offset, step, last, second, third, reading, largest_move, restarted_from
    cdef public double quantum, level, level_before, offset_before
    cdef readonly int top_up
    cdef public bint has_refilled
    cdef public long long seen, sudden_at, dip, falls

    cpdef double unwind(self, double x) noexcept
    @cython.locals(i=Py_ssize_t)
    cpdef void unwind_all(self, double[::1] values) noexcept
    cpdef double distance(self, double level, double value) noexcept
    cpdef double own_terms(self, double level) noexcept
    @cython.locals(twin=Unwinder)
    cpdef double peek(self, double x) except? -1
    cdef void _forget_glitch(self) noexcept
    cdef double _count(self, double x) noexcept
    cdef double _refill(self, double x) noexcept
    cdef bint _may_be_spike(self) noexcept
    cdef void _top_up(self, double size) noexcept
    cdef double _go_round(self, double x) noexcept
    cdef inline double _nearest(self, double x, double to) noexcept
    cdef inline void _note_step(self, double step) noexcept
