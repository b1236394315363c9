cimport cython
from .._index.groups cimport Groups
from .._index.noise cimport bin_variance
from .._intake.spikes cimport SpikeFilter
from .._intake.unwinding cimport Unwinder
from .._noise.wander cimport Wander
from .._window.bins cimport Bins
from .._window.dips cimport Dips
from .._window.groups cimport alpha_of, group_at
from .._window.history cimport History
from .amounts cimport Amounts
from .legs cimport Leg, Legs
from .progress cimport goes_on
from .scan cimport Scan
from .straight cimport plain_way, way_in_order

cdef Py_ssize_t FEWEST_BINS, FEW_BINS, FEWEST_KEPT, READINGS_FOR_SPIKES
cdef double BRIEF, SPARED, LASTING, REVIEWS, NEARLY_WHOLE

@cython.final
cdef class Tracker:
    cdef readonly object options, cycle
    cdef readonly Unwinder unwinder
    cdef public SpikeFilter spikes
    cdef readonly Bins bins
    cdef readonly History history
    cdef readonly Scan scan
    cdef readonly Legs legs
    cdef public str state, checked
    cdef readonly double length, mend_until
    cdef public double now, next_review, learnt_at, described_at, extent, variance, alpha
    cdef public long long best_group, group, selected_n
    cdef long long reselect_every
    cdef Py_ssize_t fewest_levels
    cdef bint holds_periods

    @cython.locals(reviewing=bint, changed=bint)
    cpdef void on_bin(self, double now, long long n)
    cdef inline void _clean_newest(self)
    cdef inline bint _is_due(self, double last, double share) noexcept
    @cython.locals(bins=Bins, rest=int, is_first=bint, is_known=bint, is_due=bint)
    cdef void _review(self)
    cpdef bint is_waiting(self) noexcept
    cdef void _set_spike_limit(self)
    cdef inline int _rest(self) noexcept
    cdef void _fit_cycle(self)
    @cython.locals(leg=Leg, sure=double)
    cdef bint _is_plainly_mixed(self)
    @cython.locals(leg=Leg)
    cdef bint _may_judge(self) noexcept
    @cython.locals(leg=Leg)
    cpdef bint broke_quiet_start(self) noexcept
    cdef inline bint _is_whole(self) noexcept
    cpdef bint is_ready(self)
    cdef inline double _covered(self) noexcept
    @cython.locals(wander=Wander)
    cpdef void learn(self, bint is_finished)
    @cython.locals(leg=Leg, groups=Groups)
    cpdef void judge(self)
    @cython.locals(before=int)
    cdef int _way_without_legs(self)
    @cython.locals(groups=Groups)
    cpdef str present_state(self)
    cpdef Py_ssize_t first(self)
    cpdef double overhang(self) noexcept
    cpdef Groups groups(self)
    @cython.locals(leg=Leg, first=Py_ssize_t, start=Py_ssize_t)
    cpdef Amounts amounts(self)
    @cython.locals(bins=Bins, first=Py_ssize_t)
    cpdef void describe(self)
    @cython.locals(groups=Groups, best=Py_ssize_t, group=Py_ssize_t)
    cdef Py_ssize_t _choose_group(self)
    cdef double _best_index(self, Groups groups)
    cpdef void select(self, long long n)
