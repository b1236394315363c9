cimport cython
from .._noise.roughness cimport Roughness
from .._window.table cimport Table

cdef Py_ssize_t FEWEST_BLOCKS
cdef double OUTLYING, LOUDER, GROWTH

@cython.locals(rough=Roughness, growth=double, variance=double, last=double)
cdef double bin_variance(Table table, Py_ssize_t first, Py_ssize_t stop, double white)
