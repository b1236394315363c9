cimport cython
from .._buffers cimport address
from .._window.bins cimport typical

cdef int LONGEST_SPIKE, LOUD_JUMP, LOUD, LOUDEST, STEP_READINGS
cdef double QUANTA, GROSS, GEOMETRIC_MEANS, SELDOM_STILL, UNKNOWN

@cython.locals(i=Py_ssize_t)
cdef double _usual_jump(const double* squares, Py_ssize_t length) noexcept

@cython.final
cdef class SpikeFilter:
    cdef public double limit, reach, quantum, anchor, step, step_to, last, last_change, jump, bend
    cdef public long long seen, outside, loudness, loud_at, step_at

    cdef inline double clean(self, double x) noexcept
    cpdef void expect_jump(self) noexcept
    cpdef void set_limit(self, const double[::1] jumps, Py_ssize_t length) noexcept
    cdef void limit_by(self, const double* jumps, Py_ssize_t length) noexcept
    cpdef void renew_limit(self, const double[::1] jumps, Py_ssize_t length) noexcept
    cdef inline double _least_limit(self) noexcept
    cdef inline void _follow(self, double x) noexcept
    cdef double _clean_unusual(self, double x) noexcept
    cdef void _note_loud(self) noexcept
    cdef void _try_step(self, double x, double jump) noexcept
