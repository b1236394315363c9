cimport cython
from .._buffers cimport address
from .._window.medians cimport middle

cdef Py_ssize_t BLOCKS, OFTEN
cdef double BLOCKS_A_WINDOW, LEEWAY

@cython.final
cdef class Envelope:
    cdef readonly double[::1] up, down
    cdef public Py_ssize_t size
    cdef public double total, count, age, newest, highest, lowest, last_mean, last_highest, last_lowest, earlier_mean

    cpdef void clear(self) noexcept
    cpdef void note(self, double x) noexcept
    @cython.locals(i=Py_ssize_t)
    cdef void note_many(self, const double[::1] values, Py_ssize_t start, Py_ssize_t stop) noexcept
    @cython.locals(k=Py_ssize_t)
    cpdef void advance(self, double windows) noexcept
    @cython.locals(k=Py_ssize_t, count=Py_ssize_t, usual=double)
    cpdef bint is_usual(self, int side) noexcept
    @cython.locals(k=Py_ssize_t, swings="double[::1]")
    cpdef double median_swing(self, int side) except? -1
    cdef void _open_block(self) noexcept
