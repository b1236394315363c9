cimport cython

cdef double MEMORY, NEAR_ZERO, FEW_STEPS, SUDDEN, LEAST_TOP_UP

@cython.final
cdef class Unwinder:
    cdef readonly bint resets
    cdef readonly double wrap
    cdef public double offset, step, last, second, third, restarted_from, quantum, sudden
    cdef readonly int top_up
    cdef public bint has_refilled
    cdef public long long seen, sudden_at

    cpdef double unwind(self, double x) noexcept
    @cython.locals(i=Py_ssize_t)
    cpdef void unwind_all(self, double[::1] values) noexcept
    cpdef double distance(self, double level, double value) noexcept
    cpdef double own_terms(self, double level) noexcept
    cdef double _count(self, double x) noexcept
    cdef double _refill(self, double x) noexcept
    cdef double _go_round(self, double x) noexcept
    cdef inline double _nearest(self, double x, double to) noexcept
    cdef inline void _note_step(self, double step) noexcept
