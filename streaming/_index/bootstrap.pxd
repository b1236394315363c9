cimport cython
from .._buffers cimport address
from .groups cimport Groups

cdef Py_ssize_t REPLICATES

@cython.locals(r=Py_ssize_t, tail=Py_ssize_t, finer=Py_ssize_t, normals="const double[::1]", found="double[::1]", total=double, squares=double)
cpdef bootstrap(Groups groups, Py_ssize_t count, double min_change, bint is_selected, double confidence, seed)
@cython.locals(k=Py_ssize_t, r=Py_ssize_t, means="double[::1]")
cdef void _resample(Groups groups, const double[::1] normals, double least, double[::1] found, Py_ssize_t at)
@cython.locals(k=Py_ssize_t, r=Py_ssize_t, net="double[::1]", total="double[::1]", weight=double)
cdef void _resample_every_step(Groups groups, const double[::1] normals, double[::1] found)
