cimport cython
from .._noise.roughness cimport Roughness
from .._window.table cimport Table

cdef Py_ssize_t OCTAVES, WALK_OCTAVES
cdef double OUTLYING, GROWTH, BLOCKS_AT_COARSEST, BLOCKS_A_SPAN, SMALL_SAMPLE, WALK_GROWTH

@cython.final
cdef class Noise:
    cdef double[6] variances  # OCTAVES
    cdef Py_ssize_t octaves
    cdef readonly bint is_walk
    cdef double longest_block

    @cython.locals(rough=Roughness, variance=double)
    cdef int _measure(self, Table points, double guess, double least) except -1
    @cython.locals(octave=Py_ssize_t, block=double)
    cpdef double variance(self, double span) noexcept
