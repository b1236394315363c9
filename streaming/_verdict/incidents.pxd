cimport cython
from .legs cimport Leg
from .pace cimport Pace
from .surge cimport has_surged
from .tracker cimport Tracker

cdef double BRIEF, LASTING, PETTY, WORSE

@cython.final
cdef class Incidents:
    cdef readonly object expect
    cdef int against
    cdef double sustain
    cdef readonly bint is_worse_news
    cdef public str known
    cdef public int heading, heard
    cdef public list reported
    cdef public double calm, largest_rise, largest_fall, reported_at, heard_at

    @cython.locals(leg=Leg, direction=int, turned=bint, state=str, before=str)
    cpdef notice(self, Tracker tracker, double elapsed)
    cpdef bint lift(self, Tracker tracker)
    cpdef void resume(self)
    @cython.locals(contrary=bint)
    cdef _against_expectation(self, str state, bint turned, double elapsed)
    @cython.locals(j=Py_ssize_t, count=Py_ssize_t, shortest=double)
    cdef bint _is_petty(self, Tracker tracker, Leg leg)
    cdef void _note_finished(self, Tracker tracker)
    cdef void _note_size(self, Leg leg)
    @cython.locals(pace=Pace)
    cdef bint _is_worse(self, Tracker tracker, Leg leg)
