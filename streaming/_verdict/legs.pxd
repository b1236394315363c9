cimport cython
from .._window.bins cimport Bins
from .._window.breaks cimport Break
from .._window.history cimport History
from .progress cimport goes_on
from .scan cimport Scan

cdef Py_ssize_t MOST_LEGS, FEWEST_BINS
cdef double ABSURD, BRIEF, SURE, LASTING, SURE_SIZE, HELD_BACK

@cython.final
cdef class Leg:
    cdef public int sign
    cdef public double onset, label, base, anchor, size
    cdef public bint is_slow

    cdef double sure_size(self) noexcept

@cython.final
cdef class Legs:
    cdef Bins bins
    cdef History history
    cdef Scan scan
    cdef double length
    cdef public list all
    cdef public Leg newest
    cdef public double since

    @cython.locals(stop=Py_ssize_t)
    cpdef void replay(self, double oldest)
    @cython.locals(bins=Bins, leg=Leg, start=Py_ssize_t, heading=int)
    cdef bint observe(self, Py_ssize_t stop, double oldest)
    @cython.locals(leg=Leg, following=Leg)
    cpdef bint expire(self, double oldest, bint reviewing)
    cdef double known_extent(self) noexcept
    @cython.locals(bins=Bins, history=History, leg=Leg)
    cdef void forget_glitch(self)
    @cython.locals(found=Break, bins=Bins, surge=Leg, earliest=Py_ssize_t, at=Py_ssize_t)
    cdef Leg surge(self, Leg leg, Py_ssize_t start)
    cdef inline void _forget(self, double position) noexcept
    @cython.locals(found=Break, bins=Bins, leg=Leg, start=Py_ssize_t, earliest=Py_ssize_t, at=Py_ssize_t, otherwise=Py_ssize_t)
    cdef Leg _begin(self, int sign, Py_ssize_t stop, double oldest)
    @cython.locals(bins=Bins)
    cdef Leg _leg_from(self, int sign, Py_ssize_t earliest, Py_ssize_t at)
    @cython.locals(bins=Bins, start=Py_ssize_t, stop=Py_ssize_t)
    cdef double _base(self, int sign, Py_ssize_t earliest, Py_ssize_t at)
    cdef inline Py_ssize_t _recent(self) noexcept
    cdef bint _is_undone(self, Leg leg) noexcept
    cdef bint _goes_on(self, Leg leg, double oldest) noexcept
