from libc.string cimport memmove

cdef inline double* address(const double[::1] numbers) noexcept:
    return <double*>&numbers[0]

cdef inline double* column(bytearray room, Py_ssize_t start, Py_ssize_t length) noexcept:
    return <double*><char*>room + start

cdef inline void shift(double* numbers, Py_ssize_t gone, Py_ssize_t kept) noexcept:
    memmove(numbers, numbers + gone, kept * sizeof(double))

cdef inline double* onward(double* numbers, Py_ssize_t start) noexcept:
    return numbers + start
