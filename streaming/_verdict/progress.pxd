cimport cython
from .._window.bins cimport Bins
from .._window.history cimport History
from .scan cimport Scan

cdef double CLEAN, SURE, HINT, POOLED

@cython.locals(bins=Bins, start=Py_ssize_t, stop=Py_ssize_t, recent=Py_ssize_t)
cpdef bint goes_on(Scan scan, History history, int sign, double after, double oldest, double length) noexcept
@cython.locals(bins=Bins, start=Py_ssize_t, stop=Py_ssize_t)
cpdef bint has_stalled(Scan scan, History history, int sign, double oldest, double length) noexcept
cdef double _progress(Bins bins, History history, Py_ssize_t start, Py_ssize_t stop, double length) noexcept
cdef double _doubt(double windows) noexcept
