cimport cython
from .._buffers cimport onward
from .._index.groups cimport Groups
from .._index.noise cimport bin_variance, loudest_white
from .._index.turns cimport Turns
from .._window.bins cimport Bins
from .._window.groups cimport alpha_of, group_at
from .window cimport Window

cdef Py_ssize_t EYE_GROUPS
cdef double QUANTA, SURE, PLAIN

cdef class DescribedWindow(Window):
    cdef public double described_at, variance, alpha
    cdef public long long best_group, group, selected_n
    cdef long long reselect_every

    @cython.locals(bins=Bins)
    cpdef Groups groups(self)
    @cython.locals(bins=Bins, first=Py_ssize_t)
    cpdef void describe(self)
    cpdef Py_ssize_t best_count(self, Groups groups) noexcept
    cpdef void select(self, long long n)
    cdef bint _is_moving(self) noexcept
    @cython.locals(groups=Groups, best=Py_ssize_t, group=Py_ssize_t)
    cdef Py_ssize_t _choose_group(self)
    @cython.locals(bins=Bins, groups=Groups, sign=int)
    cdef int plain_way(self, int before)
    @cython.locals(count=Py_ssize_t)
    cdef double even_index(self, Groups groups, Py_ssize_t group)
    @cython.locals(bins=Bins, first=Py_ssize_t, stop=Py_ssize_t, white=double)
    cpdef Turns turns(self, Groups groups, Py_ssize_t group)
    cdef double best_index(self, Groups groups)
