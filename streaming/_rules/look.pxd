cimport cython
from .._describe.figures cimport Figures
from .._intake.crossings cimport Crossings
from .._intake.envelope cimport Envelope
from .._intake.open_bin cimport OpenBin
from .._verdict.tracker cimport Tracker
from .._window.bins cimport Bins

cdef Py_ssize_t SHORTEST_SPAN
cdef double LEEWAY, CLEAR, SHORT_HORIZON

@cython.final
cdef class Look:
    cdef readonly Tracker tracker
    cdef readonly Crossings crossings
    cdef readonly Envelope envelope
    cdef double horizon
    cdef readonly bint has_figures
    cdef readonly double now, unbinned, least_slope, most_slope

    cdef void begin(self, double now, double unbinned, bint has_figures) noexcept
    cpdef Figures figures(self)
    cpdef bint has_passed(self, double bound, int side) noexcept
    cpdef bint is_usual(self, int side) noexcept
    cpdef double recent_mean(self) noexcept
    cpdef double peak(self, int side) except? -1
    cpdef double distance(self, double level, double value) except? -1
    @cython.locals(tracker=Tracker, bins=Bins, span=Py_ssize_t)
    cdef void _screen(self) noexcept
