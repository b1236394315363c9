cimport cython

@cython.locals(low=Py_ssize_t, high=Py_ssize_t, half=Py_ssize_t, i=Py_ssize_t, j=Py_ssize_t)
cpdef double middle(double[::1] values, Py_ssize_t length) noexcept
