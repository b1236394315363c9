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
    cdef Py_ssize_t checked(self, Py_ssize_t column) except -1
    cdef Py_ssize_t _cell(self, Py_ssize_t row, Py_ssize_t column) except -1
    @cython.locals(data=Text, is_wanted=Text, flags="unsigned char[::1]", starts="int[::1]", ends="int[::1]")
    @cython.locals(table=bytes, row=Py_ssize_t, cell=Py_ssize_t, width=Py_ssize_t)
    cpdef starts_with(self, Py_ssize_t column, bytes characters)

@cython.locals(grid=Grid)
cpdef Grid split(bytes block, str delimiter, Py_ssize_t width)
