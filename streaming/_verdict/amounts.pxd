cimport cython
from .._index.noise cimport bin_variance
from .._window.bins cimport Bins
from .._window.dips cimport Dips
from .pace cimport Pace
from .scan cimport Scan

cdef Py_ssize_t NEWEST, FEWEST_NEWEST
cdef double CLEAR, OUTLYING

@cython.final
cdef class Amounts:
    cdef Dips dips
    cdef Scan scan
    cdef Pace latest
    cdef double variance, share, reading
    cdef readonly Bins bins
    cdef readonly Pace pace

    @cython.locals(bins=Bins)
    cpdef double level(self, double position) noexcept
    @cython.locals(mirrored=Bins, pace=Pace)
    cpdef double opening(self, double overhang)
    @cython.locals(bins=Bins, stop=Py_ssize_t, span=Py_ssize_t, i=Py_ssize_t, shift=double, variance=double, lowest=double, highest=double)
    cdef double _at_end(self, Pace pace, double position) noexcept
