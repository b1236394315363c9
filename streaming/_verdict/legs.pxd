cimport cython
from .._window.bins cimport Bins
from .._window.breaks cimport Break
from .._window.history cimport History
from .pace cimport Pace
from .progress cimport goes_on
from .scan cimport Scan

cdef Py_ssize_t CYCLE, MOST_LEGS
cdef double SURE, LASTING, SURE_SIZE

@cython.final
cdef class Leg:
    cdef public int sign
    cdef public double onset, label, base, anchor, size
    cdef public bint is_slow

    cdef inline double sure_size(self) noexcept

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
    @cython.locals(bins=Bins, leg=Leg, i=Py_ssize_t, levels=Py_ssize_t, halfway=Py_ssize_t, sign=int)
    cpdef bint heed_order(self, double oldest, Py_ssize_t fewest)
    @cython.locals(leg=Leg, start=Py_ssize_t, is_new=bint)
    cpdef bint observe(self, Py_ssize_t stop, double oldest)
    @cython.locals(leg=Leg, end=double)
    cpdef bint expire(self, double oldest, bint reviewing)
    @cython.locals(bins=Bins, start=Py_ssize_t, quarter=Py_ssize_t)
    cdef bint _took_long(self, Leg leg, Py_ssize_t stop) noexcept
    cdef inline void _forget(self, double position) noexcept
    @cython.locals(found=Break, bins=Bins, start=Py_ssize_t, earliest=Py_ssize_t, at=Py_ssize_t, otherwise=Py_ssize_t)
    cdef Leg _begin(self, int sign, Py_ssize_t stop, double oldest)
    @cython.locals(bins=Bins)
    cdef double _base(self, int sign, Py_ssize_t earliest, Py_ssize_t at)
    cdef Leg _add(self, int sign, Py_ssize_t at, double base, double size)
    cdef inline Py_ssize_t _recent(self) noexcept
    cdef bint _is_undone(self, Leg leg) noexcept
    cdef bint _goes_on(self, Leg leg, double oldest) noexcept
