cimport cython
from .._window.bins cimport Bins
from .._window.breaks cimport Break
from .wander cimport Wander

cdef class FinishedWander(Wander):
    cdef double _with_doubt(self, double roughness, double caution) noexcept
    @cython.locals(found=Break)
    cdef double _highest_level(self, Bins bins)
