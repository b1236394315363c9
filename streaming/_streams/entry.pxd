from .stream cimport Stream

cdef double NO_TIME, NEVER
cdef str NUMBERS

cdef class Entry:
    cdef readonly Stream _stream
    cdef bint _needs_time

    cdef double _seconds(self, t) except? -1
