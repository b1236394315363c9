cimport cython
from .._window.table cimport Table

cdef double RESOLUTION, SUMMING, FINER, PENALTY, NOISE_RANGE
cdef Py_ssize_t FEWEST_GROUPS

@cython.final
cdef class Groups:
    cdef double[387] sums, means  # ROOM + 1
    cdef readonly Py_ssize_t first, stop, count
    cdef readonly double readings, level, extent, upward, total, deviation
    cdef public double variance
    cdef readonly bint stands_out

    cpdef void take(self, Table table, Py_ssize_t first, Py_ssize_t stop, double readings, double variance) noexcept
    cdef void slide(self, double value, Py_ssize_t most) noexcept
    @cython.locals(i=Py_ssize_t, total=double)
    cdef void perturb(self, Groups source, const double* noise, int sign) noexcept
    cpdef Py_ssize_t count_for(self, Py_ssize_t group) noexcept
    @cython.locals(k=Py_ssize_t, i=Py_ssize_t, first=Py_ssize_t, last=Py_ssize_t, lowest=double, highest=double)
    cpdef void lay(self, Py_ssize_t count) noexcept
    @cython.locals(k=Py_ssize_t, total=double)
    cpdef double explained(self, Py_ssize_t count) noexcept
    cpdef Py_ssize_t coarsest(self) noexcept
    cpdef Py_ssize_t finer(self, Py_ssize_t group) noexcept
    cpdef double risk(self, Py_ssize_t group) noexcept
    @cython.locals(size=Py_ssize_t, group=Py_ssize_t, best=Py_ssize_t, least=double)
    cpdef Py_ssize_t select(self) noexcept
    cpdef double noise_range(self, Py_ssize_t count) noexcept
    cpdef double index(self, Py_ssize_t count, double least) noexcept
    @cython.locals(k=Py_ssize_t, count=Py_ssize_t, sign=int, upward=double, downward=double)
    cdef void share_out(self, const double* means, double least) noexcept
    cdef double rounding(self) noexcept
    cdef double overhang(self) noexcept
    cdef double leeway(self) noexcept
    @cython.locals(k=Py_ssize_t, steps=double, of_groups=double)
    cpdef double strength(self, Py_ssize_t count, double energy) noexcept
