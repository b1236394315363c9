cimport cython
from .._window.bins cimport Bins
from .._window.history cimport History
from .scan cimport Scan

cdef double SURE, CLEAR, OUTLYING, SURE_SIZE, POOLED

@cython.locals(bins=Bins, least=double)
cdef bint goes_on(Scan scan, History history, int sign, double onset, double oldest, double length) noexcept
@cython.locals(stop=Py_ssize_t)
cdef double _pace_since(double after, Bins bins, History history, double oldest, double length) noexcept
