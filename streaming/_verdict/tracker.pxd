cimport cython
from .._index.account cimport Account
from .._index.spline cimport Spline
from .._intake.spikes cimport SpikeFilter
from .._noise.wander cimport Wander
from .._window.bins cimport Bins
from .._window.groups cimport alpha_of, group_at, select_group
from .._window.history cimport History
from .legs cimport Leg, Legs
from .pace cimport Pace
from .scan cimport Scan

cdef Py_ssize_t FEWEST_BINS, FEW_BINS, FEWEST_KEPT, READINGS_FOR_SPIKES
cdef double LASTING, REVIEWS, NEARLY_WHOLE, UPKEEP

@cython.final
cdef class Tracker:
    cdef readonly object options, cycle, unwinder
    cdef readonly SpikeFilter spikes
    cdef readonly Bins bins
    cdef readonly History history
    cdef readonly Scan scan
    cdef readonly Legs legs
    cdef public str state, checked
    cdef readonly double length, mend_until
    cdef public double now, next_review, learnt_at, selected_at, extent, memory, alpha
    cdef public long long group, selected_n
    cdef long long reselect_every
    cdef bint holds_periods

    @cython.locals(reviewing=bint, changed=bint, is_due=bint)
    cpdef void on_bin(self, double now, long long n)
    @cython.locals(bins=Bins, rest=int, is_warming=bint, is_afresh=bint)
    cdef void _review(self)
    cdef void _set_spike_limit(self)
    cdef inline int _rest(self) noexcept
    cdef void _fit_cycle(self)
    @cython.locals(leg=Leg, sure=double)
    cdef bint _is_plainly_mixed(self)
    cdef bint _may_judge(self) noexcept
    cdef inline bint _is_whole(self) noexcept
    cpdef bint is_ready(self)
    cdef inline double _covered(self) noexcept
    @cython.locals(wander=Wander)
    cpdef void learn(self, bint is_finished)
    @cython.locals(leg=Leg, account=Account)
    cpdef void judge(self)
    cpdef str present_state(self)
    cpdef Py_ssize_t first(self)
    cpdef Spline spline(self)
    cpdef double overhang(self) noexcept
    @cython.locals(leg=Leg, first=Py_ssize_t)
    cpdef Account account(self, Spline spline)
    @cython.locals(leg=Leg, start=Py_ssize_t)
    cpdef Pace pace(self)
    cpdef void select(self, long long n)
