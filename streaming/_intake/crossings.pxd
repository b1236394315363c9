cimport cython

@cython.final
cdef class Crossings:
    cdef double[3] bounds
    cdef Py_ssize_t size
    cdef double wrap
    cdef public double newest, second, third
    cdef public bint is_near, is_due

    cpdef void clear(self) noexcept
    @cython.locals(k=Py_ssize_t)
    cdef void note(self, double x) noexcept
    @cython.locals(i=Py_ssize_t, k=Py_ssize_t)
    cdef Py_ssize_t end_of_calm(self, const double[::1] values, Py_ssize_t start, Py_ssize_t stop) noexcept
    cpdef bint has_passed(self, double bound, int side) noexcept
    cdef inline double _above(self, double x, double bound) noexcept
