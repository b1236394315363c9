cimport cython
from .bins cimport Bins

@cython.locals(i=Py_ssize_t, low=Py_ssize_t, high=Py_ssize_t, before=Py_ssize_t, after=Py_ssize_t, others=Py_ssize_t)
cpdef double prediction_error(Bins bins, Py_ssize_t reach, Py_ssize_t gap) noexcept

@cython.locals(stop=Py_ssize_t)
cpdef grouped_index(Bins bins, Py_ssize_t first, Py_ssize_t group)

@cython.locals(gap=Py_ssize_t, reach=Py_ssize_t)
cpdef dict cross_validate(Bins bins, double memory)
cpdef Py_ssize_t select_group(Bins bins, double memory, bint moving)
cpdef Py_ssize_t group_at(Bins bins, double alpha)
cpdef double alpha_of(Bins bins, Py_ssize_t group)
