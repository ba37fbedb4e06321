cimport cython

from pivotry.lu.lines cimport Lines
from pivotry.memory cimport Arena


@cython.final
cdef class ScaledProblem:
    cdef Arena arena  # owns the arrays
    cdef readonly int rows  # of the matrix
    cdef readonly int columns  # of the matrix, without the slacks
    cdef int variables  # columns and slacks
    cdef readonly long long nonzeros  # of the matrix, without the slacks
    cdef Lines matrix  # by variable: its scaled column
    cdef double* cost  # by variable
    cdef double* lower  # by variable; may be minus infinity
    cdef double* upper  # by variable; may be infinity
    cdef double* unit  # by variable: the original value of one scaled unit
    cdef double cost_unit  # the original value of one scaled unit of the objective
    cdef double constant  # the objective's constant term, unscaled
    cdef double value_zoom  # the powers of two by which `magnify` has enlarged values and prices
    cdef double price_zoom
    cdef object origin  # None, or the x from which a magnified problem's columns are measured

    cdef void load_matrix(
        self, int* start, int* index, double* value, double* row_factors
    ) noexcept nogil
    cdef void choose_units(self, bint of_values) noexcept nogil
    cdef double choose_value_unit(self) noexcept nogil
    cdef int load_vectors(self, object problem) except -1
    cdef int magnify(self, costs, lower, upper, origin, double values, double prices) except -1
    cdef void zoom(self, double values, double prices) noexcept nogil
    cdef int set_bounds(self, int j, double lower, double upper) noexcept nogil
