cimport cython

cdef double OUTLYING, LOUDER, FEW_READINGS, FEW_OUTLIERS, FLICKER

@cython.locals(i=Py_ssize_t, kept=Py_ssize_t, total=double, lowest=double, highest=double)
cpdef double trimmed_mean(const double[::1] squares, Py_ssize_t length, double outlying, double mean) noexcept

cpdef double typical(const double[::1] squares, Py_ssize_t length) noexcept

@cython.final
cdef class Bins:
    cdef public double[::1] position, value, count, energy, jump, label, offset
    cdef double[277] x, xx, y, xy, u, ux, uxx  # CAPACITY + 1: in the object itself they take a fifth less room
    cdef public Py_ssize_t size, settled
    cdef public double quantum
    cdef readonly double usual_energy, usual_variance, rounding, move, leverage, variance
    cdef double _origin, _level

    cpdef void append(
        self, double position, double value, double count, double energy, double jump, double label
    ) except *
    cdef void put(self, double position, double value, double count, double energy, double jump, double label) except *
    @cython.locals(low=Py_ssize_t, high=Py_ssize_t, middle=Py_ssize_t, guess=Py_ssize_t)
    cpdef Py_ssize_t first_after(self, double position) noexcept
    @cython.locals(i=Py_ssize_t, gone=Py_ssize_t)
    cpdef void settle(self, double oldest, double quantum) noexcept
    @cython.locals(i=Py_ssize_t)
    cpdef void rebuild(self) noexcept
    @cython.locals(i=Py_ssize_t)
    cdef inline void _accumulate(self, Py_ssize_t at, Py_ssize_t end, Py_ssize_t way) noexcept
    cpdef void fit_line(self, Py_ssize_t start, Py_ssize_t stop) noexcept
    cpdef double mean_value(self, Py_ssize_t start, Py_ssize_t stop) noexcept
    cpdef double mean_position(self, Py_ssize_t start, Py_ssize_t stop) noexcept
    cpdef double white_variance(self, Py_ssize_t start, Py_ssize_t stop) noexcept
    cdef inline double _cautious(self, double own, Py_ssize_t start, Py_ssize_t stop) noexcept
    @cython.locals(i=Py_ssize_t, total=double)
    cpdef double scatter(self) noexcept
    cpdef double change(self, Py_ssize_t start, Py_ssize_t stop) noexcept
    @cython.locals(end=Py_ssize_t)
    cpdef double between_ends(self, Py_ssize_t start, Py_ssize_t stop) noexcept
    @cython.locals(i=Py_ssize_t)
    cpdef double readings(self) noexcept
