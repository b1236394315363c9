cimport cython
from .._describe.figures cimport Figures
from .._intake.envelope cimport Envelope
from .._index.groups cimport Groups
from .._noise.wander cimport Wander
from .._window.bins cimport Bins
from .description cimport DescribedWindow
from .legs cimport Leg, Legs
from .progress cimport goes_on
from .scan cimport Scan
from .states cimport by_index, one_way

cdef Py_ssize_t FEWEST_BINS, FEWEST_FOR_TREND
cdef double BRIEF, SPARED, LASTING, OUTLYING, NO_READING

cdef class Tracker(DescribedWindow):
    cdef readonly Scan scan
    cdef readonly Legs legs
    cdef public str state, shown
    cdef public double learnt_at, extent
    cdef Figures _figures
    cdef double _unbinned, _unbinned_at

    @cython.locals(reviewing=bint, changed=bint)
    cdef int on_bin(self, double now, long long n) except -1
    @cython.locals(leg=Leg, groups=Groups)
    cpdef void judge(self)
    @cython.locals(groups=Groups)
    cpdef str present_state(self)
    cpdef bint sees_cycle(self) noexcept
    @cython.locals(state=str, sign=int, figures=Figures, groups=Groups)
    cpdef str reported_state(self, double position, double unbinned)
    @cython.locals(size=Py_ssize_t, way=int)
    cdef str _early_state(self, double position, double unbinned)
    @cython.locals(bins=Bins, first=Py_ssize_t, i=Py_ssize_t, j=Py_ssize_t, k=Py_ssize_t, oldest=double, newest=double)
    cdef bint _ends_are_apart(self, int sign, double unbinned) noexcept
    cpdef void learn(self)
    cpdef void calibrate(self, Wander wander)
    @cython.locals(first=Py_ssize_t, is_same=bint)
    cpdef Figures figures(self, double position, double unbinned)
    cpdef double level(self, Figures figures, double position) noexcept
    @cython.locals(is_hidden=bint)
    cpdef double peak(self, int side, Envelope envelope) except? -1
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
