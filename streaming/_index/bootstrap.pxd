cimport cython
from .._buffers cimport address
from .groups cimport Groups
from .turns cimport Turns

cdef Py_ssize_t PAIRS, LONGEST
cdef double FINER_SPLIT, CAUTION

@cython.locals(source=Groups, replica=Groups, normals="const double[::1]", found="double[::1]", noise="double[::1]", deviations="double[::1]", octaves=Py_ssize_t, octave=Py_ssize_t, r=Py_ssize_t, squares=double, variance=double, drawn=double, hidden=double, error=double, reach=double)
cpdef bootstrap(Turns turns, double index, double total, list learnt, double confidence, seed)
@cython.locals(level=Py_ssize_t, spans=Py_ssize_t, i=Py_ssize_t, mean=double, half=double)
cdef void _draw_noise(double* noise, const double* deviations, Py_ssize_t octaves, const double[::1] normals, Py_ssize_t at) noexcept
