cimport cython
from .split_block cimport Grid, Text

ctypedef Py_ssize_t Index
ctypedef unsigned long long Bits

cdef Index LONGEST, MOST_DIGITS, NO_EXPONENT, EXACT_POWERS
cdef Bits EXACT_INTEGERS, FNV_PRIME, FNV_BITS
cdef double NOT_PLAIN, SPLITTER, DOUBT
cdef double[23] POWERS

cdef bint _is_digit(unsigned char code) noexcept
@cython.locals(low=Bits, high=double, quotient=double, product=double, a=double, b=double, c=double, d=double)
@cython.locals(error=double, correction=double, value=double)
cdef double _long_quotient(Bits integer, double divisor) noexcept
cdef inline double _scaled(Bits integer, Index places) noexcept
@cython.locals(is_small=bint, size=Index)
cdef Index _exponent(Text data, Index at, Index end) noexcept
@cython.locals(integer=Bits, at=Index, first=Index, places=Index, whole_digits=Index, exponent=Index, value=double)
@cython.locals(digits=Index, is_negative=bint)
cdef double _number(Text data, Index start, Index end, unsigned char mark) except? -1e300
@cython.locals(number=Index, at=Index)
cdef Index _digits(Text data, Index start, Index end) noexcept
@cython.locals(data=Text, values="double[::1]", mark=cython.uchar, cell=Index, row=Index)
cpdef floats(Grid grid, Index column, str decimal_mark)

@cython.locals(at=Index)
cdef bint _are_equal(Text data, Index one, Index other, Index length) noexcept
@cython.locals(data=Text, places="Py_ssize_t[::1]", slots="int[::1]", code=Bits, spellings=list)
@cython.locals(width=Index, last_slot=Index, row=Index, start=Index, end=Index, at=Index, slot=Index, cell=Index)
cpdef tuple distinct(Grid grid, Index column)

@cython.locals(hours=Index, minutes=Index, seconds=Index)
cdef Index _seconds_of_day(Text data, Index at) noexcept
@cython.locals(at=Index, before=cython.uchar)
cdef Index _find_clock(Text data, Index start, Index end) noexcept
@cython.locals(at=Index)
cdef Index _clock_end(Text data, Index clock, Index end) noexcept
@cython.locals(at=Index)
cdef bint _has_half_day(Text data, Index start, Index end) noexcept
@cython.locals(at=Index, micro=cython.longlong)
cdef long long _microseconds(Text data, Index clock, Index end) noexcept
@cython.locals(data=Text, runs="Py_ssize_t[::1]", offsets="long long[::1]", firsts=list, micro=cython.longlong)
@cython.locals(leaders="long long[::1]", clocks="long long[::1]", heads="long long[::1]", tails="long long[::1]")
@cython.locals(numbers="long long[::1]", origins="long long[::1]")
@cython.locals(row=Index, start=Index, end=Index, length=Index, leader=Index, head=Index, clock=Index, tail=Index)
cpdef tuple date_runs(Grid grid, Index first_column, Index last_column)
