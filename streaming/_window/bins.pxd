cimport cython
from .table cimport Table

cdef Py_ssize_t END
cdef double OUTLYING, LOUDER, FEW_READINGS, FEWEST_BINS, FLICKER

@cython.locals(i=Py_ssize_t, kept=Py_ssize_t, total=double, lowest=double, highest=double)
cdef double trimmed_mean(const double* squares, Py_ssize_t length, double outlying, double mean) noexcept

cdef double typical(const double* squares, Py_ssize_t length) noexcept

@cython.final
cdef class Bins(Table):
    cdef double* count
    cdef double* energy
    cdef double* jump
    cdef double* label
    cdef double* offset
    cdef double[277] y, ky  # CAPACITY + 1
    cdef public Py_ssize_t settled
    cdef public double quantum
    cdef readonly double readings, usual_energy, usual_variance, rounding, move, leverage, variance
    cdef double level

    cpdef double typical_energy(self) noexcept
    cpdef void drop_newest(self) noexcept
    cpdef double rise(self, Py_ssize_t start, Py_ssize_t stop) noexcept
    cdef inline double _variance_of(self, Py_ssize_t i) noexcept
    cpdef int append(
        self, double position, double value, double count, double energy, double jump, double label
    ) except -1
    cdef int put(self, double position, double value, double count, double energy, double jump, double label) except -1
    cpdef void settle(self, double oldest, double quantum) noexcept
    @cython.locals(i=Py_ssize_t)
    cpdef void rebuild(self) noexcept
    cdef inline void _carry_sums(self, Py_ssize_t i) noexcept
    cpdef void fit_line(self, Py_ssize_t start, Py_ssize_t stop) noexcept
    @cython.locals(i=Py_ssize_t)
    cdef double among_medians(self, Py_ssize_t start, double level) noexcept
    cpdef double mean_value(self, Py_ssize_t start, Py_ssize_t stop) noexcept
    cpdef double mean_position(self, Py_ssize_t start, Py_ssize_t stop) noexcept
    cdef double white_variance(self, Py_ssize_t start, Py_ssize_t stop) noexcept
    cdef inline double _cautious(self, double own, Py_ssize_t start, Py_ssize_t stop) noexcept
    @cython.locals(i=Py_ssize_t, total=double)
    cpdef double scatter(self) noexcept
    @cython.locals(end=Py_ssize_t)
    cpdef double change(self, Py_ssize_t start, Py_ssize_t stop) noexcept
