cimport cython
from .._window.bins cimport Bins
from .._window.breaks cimport Break

cdef Py_ssize_t SHAPE_FREEDOMS

@cython.locals(found=Break)
cpdef double about_best_shape(Bins bins)
@cython.locals(i=Py_ssize_t, size=Py_ssize_t)
cdef double _gain_of_cubic(Bins bins) noexcept
