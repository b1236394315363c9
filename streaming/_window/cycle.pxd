cimport cython
from .bins cimport Bins

cdef Py_ssize_t NEAR, FEWEST_BINS
cdef double CLEAR, SURE_SIZE, WORSE, MEMORY, SHARP, OWN_ENERGY

@cython.final
cdef class Cycle:
    cdef readonly Py_ssize_t slots
    cdef readonly double[::1] profile
    cdef public double misfit, learnt_to, lowest, highest
    cdef public Py_ssize_t unconfirmed
    cdef public bint is_fitted

    cpdef double at(self, double position) noexcept
    @cython.locals(k=Py_ssize_t)
    cpdef double peak(self, int side) noexcept
    cdef void confirm(self, double value) noexcept
    cdef void forget_glitch(self, Bins bins) noexcept
    @cython.locals(i=Py_ssize_t)
    cdef int take_out(self, Bins bins, bint is_held) except -1
    cdef void _learn(self, Bins bins) noexcept
    @cython.locals(reach=Py_ssize_t)
    cdef bint has_slipped(self, Bins bins) noexcept
    cpdef double energy(self, Bins bins, Py_ssize_t i, double optimism) noexcept
    @cython.locals(slot=cython.longlong)
    cdef Py_ssize_t _slot(self, double position) noexcept
    @cython.locals(total=double, count=double)
    cpdef double mean(self) noexcept
    cdef double _range(self, Py_ssize_t start, Py_ssize_t count) noexcept

cdef bint may_be_short(Bins bins, Py_ssize_t i) noexcept
