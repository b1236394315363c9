cimport cython
from .._noise.roughness cimport Roughness

cdef Py_ssize_t FEWEST_BLOCKS
cdef double TRIM, RANDOM_WALK, CYCLE

@cython.locals(rough=Roughness, growth=double, variance=double, last=double)
cpdef double bin_variance(positions, values, Py_ssize_t size, double white)
