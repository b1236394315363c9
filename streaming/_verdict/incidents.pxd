cimport cython
from .events cimport has_overshot, is_way_back
from .legs cimport Leg
from .surge cimport second_move_start, surge_start
from .tracker cimport Tracker

cdef Py_ssize_t SURGE_EVERY
cdef double ABSURD, LASTING, PETTY, WORSE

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
    cdef public double calm, largest_rise, largest_fall, reported_at, heard_at, level_before
    cdef public bint heard_way_back

    @cython.locals(leg=Leg)
    cdef bint is_idle(self, Tracker tracker) noexcept
    @cython.locals(leg=Leg, turned=bint, state=str)
    cdef notice(self, Tracker tracker, double elapsed)
    @cython.locals(leg=Leg, had_heard=bint, is_same=bint, may_follow=bint)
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
    cdef bint _has_heard_of(self, Leg leg) noexcept
    @cython.locals(has_heard=bint, since=double, start=Py_ssize_t)
    cdef _second_move(self, Tracker tracker, Leg leg)
    @cython.locals(contrary=bint)
    cdef _against_expectation(self, str state, bint turned, double elapsed)
    cdef void _close(self)
    @cython.locals(legs=list, is_new=bint, start=Py_ssize_t)
    cdef _or_worse(self, kind, Tracker tracker, Leg leg)
    cdef void _forget_glitch(self, Tracker tracker) noexcept
    cdef void _note_size(self, Leg leg)
