cimport cython
from .._accumulators cimport RollingIndexOfIncrease
from .._window.bins cimport Bins
from .crossings cimport Crossings
from .envelope cimport Envelope
from .sample cimport Sample
from .spikes cimport SpikeFilter
from .unwinding cimport Unwinder

cdef double LARGEST, BEND_VARIANCE, SAFELY_SMALL

@cython.final
cdef class OpenBin:
    cdef public SpikeFilter spikes
    cdef public RollingIndexOfIncrease groups
    cdef public long long capacity, count, n, skipped, longest_gap, gap, gap_at, repeats
    cdef readonly Sample sample
    cdef readonly Crossings crossings
    cdef readonly Envelope envelope
    cdef public Unwinder unwinder
    cdef public double first, total, energy, jump, opens, closes, slack, newest, elapsed, standing

    cdef inline bint may_cross(self) noexcept
    cdef inline void _note(self, double own, double unwound) noexcept
    cdef inline void _add(self, double x) noexcept
    cdef bint add(self, double x) noexcept
    cdef bint add_at(self, double x, double seconds) noexcept
    @cython.locals(i=Py_ssize_t)
    cdef Py_ssize_t fill(self, const double[::1] values, Py_ssize_t start, Py_ssize_t stop) noexcept
    @cython.locals(i=Py_ssize_t)
    cdef Py_ssize_t fill_at(self, const double[::1] values, const double[::1] seconds, Py_ssize_t start) noexcept
    @cython.locals(i=Py_ssize_t, k=Py_ssize_t)
    cdef Py_ssize_t _add_calm(self, const double[::1] values, Py_ssize_t start, Py_ssize_t stop) noexcept
    cdef void repeat(self) noexcept
    cdef bint is_silent(self) noexcept
    cpdef void clear(self) noexcept
    cpdef double mean(self) noexcept
    cdef int close(self, Bins bins, double position, double label) except -1
