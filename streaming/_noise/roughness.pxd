cimport cython

cdef double ROOT_MEAN

@cython.final
cdef class Roughness:
    cdef readonly Py_ssize_t block, size
    cdef readonly double furthest, habit
    cdef double finer
    cdef double[::1] x, y, squares

    @cython.locals(i=Py_ssize_t, size=Py_ssize_t, room="double[::1]")
    cdef void _start(self, const double[::1] positions, const double[::1] values)
    @cython.locals(i=Py_ssize_t)
    cpdef void widen(self) noexcept
    cdef inline double _above(self, Py_ssize_t i, Py_ssize_t distance, double trend) noexcept
    @cython.locals(i=Py_ssize_t, block=Py_ssize_t, highest_at=Py_ssize_t, lowest_at=Py_ssize_t, margin=Py_ssize_t)
    cpdef void find_excursions(self, Py_ssize_t stop, Py_ssize_t window) noexcept
    @cython.locals(i=Py_ssize_t, block=Py_ssize_t, terms=Py_ssize_t, kept=Py_ssize_t, before=Py_ssize_t, roots=double, total=double)
    cpdef double variance(self, double trim) noexcept
