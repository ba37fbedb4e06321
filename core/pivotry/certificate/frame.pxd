cimport cython


@cython.final
cdef class Frame:
    cdef object model
    cdef object storage  # owns the vectors below
    cdef Py_ssize_t columns
    cdef Py_ssize_t total  # columns and rows
    cdef double sense  # -1 to maximize, or else 1
    cdef double* cost  # by column, in the model's own sense
    cdef double* lower  # by variable
    cdef double* upper
    cdef double* largest  # the largest magnitude in a variable's line of the matrix, or 0
    cdef double largest_bound  # in magnitude, apart from those that stand for "none"
    cdef double largest_cost
    cdef double bound_unit  # what counts as 1 in a value, a price and the objective
    cdef double cost_unit
    cdef double objective_unit

    cdef void measure_bounds(self) noexcept
    cdef void measure_costs(self) noexcept
    cdef double value_size(self, Py_ssize_t k, double bound) noexcept
    cdef double price_size(self, Py_ssize_t k) noexcept
    cdef double stretch(self, Py_ssize_t k, bint is_sum) noexcept


@cython.final
cdef class Worst:
    cdef double amount  # the largest error so far, as a share of its size
    cdef Py_ssize_t place  # its variable, or -1

    cdef void see(self, double error, double size, Py_ssize_t place) noexcept
    cdef tuple pair(self)
