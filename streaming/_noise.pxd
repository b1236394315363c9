cimport cython
from monodrift._bins cimport Bins

cdef double[::1] ROUGHNESS, LOG_ROUGHNESS, INVERSE_ROUGHNESS, SLOPE_VARIANCE, MEMORY
cdef Py_ssize_t SCALE_COUNT, SPAN_COUNT, BLOCKS_NEEDED, NEIGHBOURHOOD
cdef double TRIM, TRIM_LOSS, ROOT_MEAN, LOUDEST, FREEDOM, WINDOWS_KEPT, SURPRISE, WALK_GROWTH, SMOOTH_GROWTH
cdef double MISFIT, CAUTION

@cython.locals(i=Py_ssize_t, start=Py_ssize_t, terms=Py_ssize_t, margin=Py_ssize_t, low=Py_ssize_t, high=Py_ssize_t)
cdef double roughness(Bins bins, Py_ssize_t scale, double[::1] squares, double[::1] weights) noexcept

@cython.final
cdef class Noise:
    cdef public double[::1] rough, age, factor
    cdef public double freedom, memory

    @cython.locals(j=Py_ssize_t, scales=Py_ssize_t, measured=Py_ssize_t, squares=double[::1], weights=double[::1],
                   freedom=double[::1])
    cpdef void learn(self, Bins bins, double fresh)
    cdef bint _remember(self, Py_ssize_t j, double found, double freedom, double fresh) noexcept
    @cython.locals(j=Py_ssize_t, smooth=Py_ssize_t, shapes=Py_ssize_t, levels=double[::1], misfits=double[::1],
                   rough=double[::1])
    cdef void _fit(self, Bins bins, Py_ssize_t scales, Py_ssize_t measured, double[::1] freedom)
    @cython.locals(s=Py_ssize_t, j=Py_ssize_t)
    cdef double _compare(
        self, double[::1] rough, double[::1] freedom, Py_ssize_t scales, Py_ssize_t shapes,
        double[::1] levels, double[::1] misfits
    ) noexcept
    @cython.locals(s=Py_ssize_t, k=Py_ssize_t)
    cdef void _average(
        self, Py_ssize_t shapes, double[::1] levels, double[::1] misfits, double best, double white_odds
    ) noexcept
