cimport cython

from pivotry.lu.lines cimport Lines
from pivotry.memory cimport Arena


@cython.final
cdef class ScaledProblem:
    cdef Arena arena
    cdef readonly int rows
    cdef readonly int columns
    cdef int variables
    cdef readonly long long nonzeros
    cdef Lines matrix
    cdef double* cost
    cdef double* lower
    cdef double* upper
    cdef double* unit
    cdef double cost_unit
    cdef double constant

    cdef void load_matrix(
        self, int* start, int* index, double* value, double* row_factors
    ) noexcept nogil
    cdef void choose_units(self) noexcept nogil
    cdef int load_vectors(self, object problem) except -1
    cdef bint set_bounds(self, int j, double lower, double upper) noexcept nogil
