cimport cython
from .._buffers cimport onward
from .._noise.roughness cimport Roughness
from .._window.bins cimport trimmed_mean
from .._window.table cimport Table

cdef Py_ssize_t FEWEST_BINS, FEWEST_BLOCKS, LOCAL_BLOCK, OCTAVES_ON
cdef double OUTLYING, LOUDER, GROWTH, TRIM, CHANCE_GROWTH

@cython.locals(rough=Roughness, growth=double, slowest=double, variance=double, last=double, found=double, wider=double)
cpdef double bin_variance(Table table, Py_ssize_t first, Py_ssize_t stop, double white)
@cython.locals(quarter=Py_ssize_t, k=Py_ssize_t, quietest=double, loudest=double, found=double)
cdef double loudest_white(double* energies, Py_ssize_t size, double readings, double white) noexcept
