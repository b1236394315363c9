cimport cython
from .._describe.figures cimport Figures
from .._describe.trend cimport Trend
from .._index.groups cimport Groups
from .._index.turns cimport Turns
from .._intake.envelope cimport Envelope
from .._window.bins cimport Bins
from .._window.cycle cimport Cycle
from .._window.history cimport History
from .scan cimport Scan
from .tracker cimport Tracker

cdef double SURE, SPARED

@cython.locals(turns=Turns, index=double)
cpdef index_of(Tracker tracker, Groups groups)
@cython.locals(history=History, scan=Scan, octave=Py_ssize_t)
cdef list _learnt_noise(Tracker tracker)
cpdef bint has_index(Tracker tracker, Groups groups, str state) except -1
cpdef double in_own_terms(Tracker tracker, double level) noexcept
@cython.locals(groups=Groups, bins=Bins)
cpdef summarise(Tracker tracker, Figures figures, str state, tuple grouping, double now, double width, Envelope envelope)
@cython.locals(reach=double)
cdef _with_trend(tuple verdict, change, strength, Tracker tracker, Figures figures, double now, double width, Envelope envelope)
@cython.locals(trend=Trend, cycle=Cycle)
cdef tuple _curve(Tracker tracker, Figures figures, double now, double width, Envelope envelope)
