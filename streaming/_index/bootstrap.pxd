cimport cython
from .account cimport Account

cdef Py_ssize_t REPLICATES

@cython.locals(j=Py_ssize_t, r=Py_ssize_t, into=Py_ssize_t, sign=int, cut=double, least=double)
cdef double _resample(Account account, const double[::1] normals, double[::1] readings)
