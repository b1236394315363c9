cimport cython
from .events cimport is_same_event
from .legs cimport Leg
from .surge cimport surge_start
from .tracker cimport Tracker

cdef double LASTING, PETTY, WORSE

@cython.final
cdef class Incidents:
    cdef readonly object expect
    cdef int against
    cdef double sustain
    cdef readonly bint is_worse_news
    cdef public str known
    cdef public int heading, heard
    cdef public list reported
    cdef readonly Leg surge
    cdef public double calm, largest_rise, largest_fall, reported_at, heard_at

    @cython.locals(leg=Leg)
    cdef bint is_idle(self, Tracker tracker) noexcept
    @cython.locals(leg=Leg, turned=bint, state=str)
    cdef notice(self, Tracker tracker, double elapsed)
    @cython.locals(leg=Leg)
    cdef bint hear(self, Tracker tracker, str kind)
    cdef Leg as_told(self, Leg leg)
    cdef bint lift(self, Tracker tracker)
    cdef void resume(self, Tracker tracker) noexcept
    @cython.locals(leg=Leg, is_old=bint)
    cdef str _state_to_tell(self, Tracker tracker)
    @cython.locals(leg=Leg)
    cdef bint _is_ripe(self, Tracker tracker, str state)
    cdef bint _follow(self, Tracker tracker, Leg leg)
    cdef _change_to(self, str state, Tracker tracker)
    @cython.locals(contrary=bint)
    cdef _against_expectation(self, str state, bint turned, double elapsed)
    cdef void _close(self)
    @cython.locals(legs=list, is_new=bint, start=Py_ssize_t)
    cdef _or_worse(self, kind, Tracker tracker, Leg leg)
    cdef void _note_size(self, Leg leg)
