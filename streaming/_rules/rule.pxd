from .look cimport Look

cdef class Rule:
    cdef readonly str name, kind
    cdef readonly object options
    cdef readonly double bound, lasting
    cdef public bint is_firing
    cdef public double held, onset, onset_label, onset_level

    cpdef bint holds(self, Look look, double elapsed) except -1
    cpdef double wait(self) except? -1
    cpdef str further_alert(self)
