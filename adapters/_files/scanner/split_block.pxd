cimport cython

ctypedef const unsigned char* Text

@cython.final
cdef class Grid:
    cdef readonly bytes block
    cdef readonly Py_ssize_t width, rows
    cdef int[::1] starts, ends

    @cython.locals(data=Text, special=Text, starts="int[::1]", ends="int[::1]")
    @cython.locals(size=Py_ssize_t, width=Py_ssize_t, at=Py_ssize_t, cell=Py_ssize_t, column=Py_ssize_t)
    cdef bint _fill(self, unsigned char delimiter, bytes is_special) noexcept
    @cython.locals(data=Text, text=Text, bare=Text, starts="int[::1]", ends="int[::1]")
    @cython.locals(size=Py_ssize_t, length=Py_ssize_t, at=Py_ssize_t, cell=Py_ssize_t, place=Py_ssize_t)
    cdef bint _fill_between(self, bytes literals, bytes is_bare) except -1
    cdef Py_ssize_t checked(self, Py_ssize_t column) except -1
    cdef Py_ssize_t _cell(self, Py_ssize_t row, Py_ssize_t column) except -1
    @cython.locals(data=Text, is_wanted=Text, flags="unsigned char[::1]", starts="int[::1]", ends="int[::1]")
    @cython.locals(table=bytes, row=Py_ssize_t, cell=Py_ssize_t, width=Py_ssize_t)
    cpdef starts_with(self, Py_ssize_t column, bytes characters)

cdef inline Py_ssize_t _end_of_quoted(Text data, Py_ssize_t at, unsigned char delimiter, Text special) noexcept
@cython.locals(at=Py_ssize_t, first=Py_ssize_t)
cdef bint _is_json_scalar(Text data, Py_ssize_t start, Py_ssize_t end) except -1

@cython.locals(grid=Grid)
cpdef Grid split_between(bytes block, list literals)

@cython.locals(grid=Grid)
cpdef Grid split(bytes block, str delimiter, Py_ssize_t width)
