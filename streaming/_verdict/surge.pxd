cimport cython
from .._window.bins cimport Bins
from .legs cimport Leg
from .scan cimport Scan

cdef Py_ssize_t SHORTEST_SPAN
cdef double WORSE

@cython.locals(bins=Bins, stop=Py_ssize_t, span=Py_ssize_t, held=Py_ssize_t, start=Py_ssize_t)
cdef Py_ssize_t surge_start(Scan scan, Leg leg, double since, double least) noexcept
