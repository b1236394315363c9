cimport cython
from .._window.bins cimport Bins
from .legs cimport Leg
from .scan cimport Scan

cdef Py_ssize_t SHORTEST_SPAN
cdef double AS_LARGE, PAUSE, WORSE

@cython.locals(bins=Bins, span=Py_ssize_t, held=Py_ssize_t)
cdef Py_ssize_t surge_start(Scan scan, Leg leg, double since, double least) noexcept
@cython.locals(bins=Bins, span=Py_ssize_t, held=Py_ssize_t, start=Py_ssize_t)
cdef Py_ssize_t second_move_start(Scan scan, Leg leg, double since) noexcept
@cython.locals(bins=Bins, stop=Py_ssize_t)
cdef bint _outruns(Scan scan, Leg leg, Py_ssize_t start, double move, Py_ssize_t lead) noexcept
