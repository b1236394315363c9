cimport cython
from .._window.bins cimport Bins

cdef Py_ssize_t GROUPS
cdef double PLAIN, STILL_PLAIN

@cython.locals(size=Py_ssize_t, count=Py_ssize_t, k=Py_ssize_t, start=Py_ssize_t, stop=Py_ssize_t, sign=int)
cdef int plain_way(Bins bins, Py_ssize_t first, int before, double min_change) noexcept
@cython.locals(i=Py_ssize_t, levels=Py_ssize_t, sign=int)
cdef int way_in_order(Bins bins, Py_ssize_t first, Py_ssize_t fewest, double min_change) noexcept
