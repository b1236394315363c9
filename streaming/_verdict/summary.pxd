cimport cython
from .._describe.figures cimport Figures
from .._describe.trend cimport Trend
from .._index.groups cimport Groups
from .._intake.envelope cimport Envelope
from .._window.bins cimport Bins
from .._window.cycle cimport Cycle
from .tracker cimport Tracker

cdef double SURE

cpdef index_of(Tracker tracker, Groups groups)
cdef bint _shows_movement(Tracker tracker, Groups groups) except -1
cpdef double in_own_terms(Tracker tracker, double level) noexcept
@cython.locals(groups=Groups, bins=Bins, has_index=bint)
cpdef summarise(Tracker tracker, Figures figures, str state, tuple grouping, double now, double width, Envelope envelope)
@cython.locals(reach=double)
cdef _with_trend(tuple verdict, change, strength, Tracker tracker, Figures figures, double now, double width, Envelope envelope)
@cython.locals(trend=Trend, cycle=Cycle)
cdef tuple _curve(Tracker tracker, Figures figures, double now, double width, Envelope envelope)
