cimport cython
from .sample cimport Sample
from .spikes cimport SpikeFilter

cdef Py_ssize_t MOST_CELLS, FIELDS, JUMPS_KEPT, JUMPS_EVERY

@cython.final
cdef class Cells:
    cdef public SpikeFilter spikes
    cdef Sample sampled_times, sampled_values
    cdef public double[::1] table, jumps
    cdef public double origin, width, level, long_gap, last_time
    cdef public Py_ssize_t size
    cdef public long long n

    @cython.locals(i=Py_ssize_t, at=Py_ssize_t, lap=Py_ssize_t)
    cpdef void add(self, const double[::1] times, const double[::1] values) noexcept
    @cython.locals(low=Py_ssize_t, high=Py_ssize_t, middle=Py_ssize_t, i=Py_ssize_t)
    cdef Py_ssize_t _find(self, double since) noexcept
    @cython.locals(i=Py_ssize_t, field=Py_ssize_t, kept=Py_ssize_t)
    cdef void _widen(self) noexcept
