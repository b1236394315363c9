cimport cython
from .bins cimport Bins

@cython.locals(i=Py_ssize_t, low=Py_ssize_t, high=Py_ssize_t, before=Py_ssize_t, after=Py_ssize_t, others=Py_ssize_t)
cpdef double prediction_error(Bins bins, Py_ssize_t reach, Py_ssize_t gap) noexcept

@cython.locals(stop=Py_ssize_t)
cpdef grouped_index(Bins bins, Py_ssize_t first, Py_ssize_t group)
