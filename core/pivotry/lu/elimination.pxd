cimport cython

from pivotry.lu.active cimport ActiveMatrix
from pivotry.lu.lines cimport Lines
from pivotry.lu.singletons cimport Ordering
from pivotry.memory cimport Arena


@cython.final
cdef class Elimination:
    cdef Arena arena
    cdef Ordering ordering
    cdef ActiveMatrix active
    cdef Lines upper
    cdef int* basis_row
    cdef int* basis_column
    cdef int* local_row
    cdef double* multiplier
    cdef int* seen
    cdef int stamp
    cdef int* pivot_rows
    cdef int* pivot_columns

    cdef int load(self) except -1 nogil
    cdef int load_columns(self) except -1 nogil
    cdef int eliminate(self, int row, int column, int entry) except -1 nogil
    cdef int take_multipliers(self, int column, double pivot) except -1 nogil
    cdef int update_column(self, int column, int row, int rows) except -1 nogil
    cdef void drop_cancelled(self, int column) noexcept nogil
    cdef int finish_column(self, int row, int column, double pivot) except -1 nogil
