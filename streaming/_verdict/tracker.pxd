cimport cython
from .._index.groups cimport Groups
from .._noise.wander cimport Wander
from .._window.dips cimport Dips
from .amounts cimport Amounts
from .description cimport DescribedWindow
from .legs cimport Leg, Legs
from .progress cimport goes_on
from .scan cimport Scan
from .states cimport by_index, one_way

cdef double BRIEF, SPARED, LASTING, OUTLYING

cdef class Tracker(DescribedWindow):
    cdef readonly Scan scan
    cdef readonly Legs legs
    cdef public str state, shown
    cdef public double learnt_at, extent

    @cython.locals(reviewing=bint, changed=bint)
    cdef int on_bin(self, double now, long long n) except -1
    @cython.locals(leg=Leg, groups=Groups)
    cpdef void judge(self)
    @cython.locals(groups=Groups)
    cpdef str present_state(self)
    cpdef void learn(self)
    cpdef void calibrate(self, Wander wander)
    @cython.locals(leg=Leg, first=Py_ssize_t, start=Py_ssize_t)
    cpdef Amounts amounts(self)
    @cython.locals(leg=Leg)
    cpdef bint broke_quiet_start(self) noexcept
    @cython.locals(is_warming=bint, is_first=bint, is_known=bint, is_due=bint)
    cdef void _review(self)
    @cython.locals(changed=bint)
    cdef bint _follow_legs(self, bint reviewing)
    cdef bint _is_moving(self) noexcept
    cdef bint _may_judge(self) noexcept
    @cython.locals(before=int, is_kept=bint)
    cdef int _way_without_legs(self)
