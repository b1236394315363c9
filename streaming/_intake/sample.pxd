cimport cython
from .._buffers cimport address
from .._window.medians cimport middle

cdef long long SCATTERING

@cython.final
cdef class Sample:
    cdef readonly double[::1] values
    cdef public Py_ssize_t size
    cdef public long long wait, stride

    cdef double median(self) noexcept
    cpdef void clear(self) noexcept
    @cython.locals(i=Py_ssize_t)
    cdef void offer(self, double x, long long n) noexcept
