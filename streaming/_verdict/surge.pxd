cimport cython
from .._window.bins cimport Bins
from .legs cimport Leg
from .scan cimport Scan

cdef Py_ssize_t SHORTEST_SPAN
cdef double WORSE

@cython.locals(bins=Bins, stop=Py_ssize_t, span=Py_ssize_t, held=Py_ssize_t, start=Py_ssize_t)
cpdef bint has_surged(Scan scan, Leg leg, double since, double least) noexcept
cdef double _at_average_pace(Bins bins, Leg leg, Py_ssize_t start, double move) noexcept
@cython.locals(bins=Bins, span=Py_ssize_t, earlier=Py_ssize_t)
cdef double _at_recent_pace(Scan scan, Leg leg, Py_ssize_t start) noexcept
