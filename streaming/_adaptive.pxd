cimport cython
from ._accumulators cimport RollingIndexOfIncrease
from ._buffers cimport onward
from ._index.bootstrap cimport bootstrap
from ._index.groups cimport Groups
from ._index.noise cimport bin_variance, loudest_white
from ._index.turns cimport Turns
from ._window.bins cimport typical
from ._window.table cimport Table

cdef double LARGEST, BEND_VARIANCE
cdef long long SELECTIONS

cdef class AdaptiveIndexOfIncrease:
    cdef readonly long long window, n, skipped
    cdef object _options
    cdef long long _width, _every, _filled, _selected_n
    cdef Py_ssize_t _most, _group, _settled
    cdef bint _is_fixed, _is_known
    cdef double _first, _sum, _bends, _last, _last_step, _index
    cdef Table _bins
    cdef double* _means
    cdef double* _energies
    cdef Groups _groups
    cdef RollingIndexOfIncrease _increments

    cdef double _of_bins(self) except? -1
    @cython.locals(groups=Groups, i=Py_ssize_t, before=double, move=double)
    cdef double _of_readings(self) noexcept
    @cython.locals(first=Py_ssize_t, stop=Py_ssize_t, white=double)
    cdef Turns _turns(self, Py_ssize_t group)
    cdef double _white(self) noexcept
    @cython.locals(i=Py_ssize_t)
    cdef void _add_all(self, const double[::1] values) except *
    cdef void _add(self, double x) except *
    @cython.locals(at=Py_ssize_t)
    cdef void _close_bin(self) except *
    cdef bint _is_due(self) noexcept
    @cython.locals(groups=Groups, group=Py_ssize_t)
    cdef void _select(self) except *
    @cython.locals(i=Py_ssize_t, count=Py_ssize_t, stop=Py_ssize_t)
    cdef void _regroup(self, Py_ssize_t group) except *
    @cython.locals(i=Py_ssize_t, kept=Py_ssize_t, gone=Py_ssize_t)
    cdef void _make_room(self) except *
    cdef Py_ssize_t _count(self) noexcept
