cimport cython


@cython.final
cdef class Sums:
    cdef object storage  # owns the four vectors below
    cdef Py_ssize_t columns
    cdef Py_ssize_t total  # columns and rows
    cdef double* high  # each sum is high + low
    cdef double* low
    cdef double* terms  # the sum of the magnitudes of its terms
    cdef double* error  # a bound on the distance of high + low from the true sum

    cpdef set_values(self, matrix, x, remainders=*)
    cpdef set_prices(self, matrix, costs, duals, remainders=*, double sense=*)
    cdef void begin(self, Py_ssize_t k, double high, double low) noexcept
    cdef void add(self, Py_ssize_t k, double factor, double high, double low) noexcept
    cdef void end(self, Py_ssize_t k) noexcept
