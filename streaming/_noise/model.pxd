cimport cython
from .._window.bins cimport Bins

cdef double[::1] ROUGHNESS, LOG_ROUGHNESS, INVERSE_ROUGHNESS, SLOPE_VARIANCE, MEMORY, PRIOR
cdef Py_ssize_t SCALE_COUNT, SPAN_COUNT, BLOCKS_NEEDED
cdef double FREEDOM, WINDOWS_KEPT, SURPRISE, WALK_GROWTH, MISFIT, MOST_FREEDOM, TAINTED, CANCELLED, SMOOTHEST

cdef double freedom_at(Py_ssize_t size, Py_ssize_t j) noexcept

@cython.final
cdef class Noise:
    cdef public double[::1] rough, age, factor
    cdef public double freedom, memory

    @cython.locals(j=Py_ssize_t, squares=double[::1], weights=double[::1])
    cpdef void learn(self, Bins bins, double fresh)
    @cython.locals(twin=Noise)
    cpdef for_estimates(self, Bins bins)
    cdef bint _remember(self, Py_ssize_t j, double found, double freedom, double fresh) noexcept
    @cython.locals(j=Py_ssize_t, smooth=Py_ssize_t, shapes=Py_ssize_t, scales=Py_ssize_t, measured=Py_ssize_t,
                   levels=double[::1], misfits=double[::1], freedom=double[::1])
    cdef void _fit(self, Bins bins, Py_ssize_t blocks)
    cdef bint _levels_off(self, Py_ssize_t measured) noexcept
    @cython.locals(s=Py_ssize_t, j=Py_ssize_t)
    cdef double _compare(
        self, double[::1] freedom, Py_ssize_t scales, Py_ssize_t shapes, double[::1] levels, double[::1] misfits
    ) noexcept
    @cython.locals(s=Py_ssize_t, k=Py_ssize_t)
    cdef void _average(
        self, Py_ssize_t shapes, double[::1] levels, double[::1] misfits, double best, double white_odds
    ) noexcept
