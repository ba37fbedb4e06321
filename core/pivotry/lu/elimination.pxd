cimport cython

from pivotry.lu.active cimport ActiveMatrix
from pivotry.lu.lines cimport Lines
from pivotry.lu.singletons cimport Ordering
from pivotry.memory cimport Arena


@cython.final
cdef class Elimination:
    cdef Arena arena  # owns the arrays below
    cdef Ordering ordering  # the pivots so far, and the factors being written
    cdef ActiveMatrix active  # what is left to eliminate
    cdef Lines upper  # each active column's part of U, complete once it has a pivot
    cdef int* basis_row  # by active row: its row in the basis
    cdef int* basis_column  # by active column: its number in `ordering`
    cdef int* local_row  # the inverse of `basis_row`
    cdef double* multiplier  # by active row: its entry in this step's column of L, or else zero
    cdef int* seen  # by active row: the `stamp` of the last updated column that held it
    cdef int stamp  # counts the updates of columns
    cdef int* pivot_rows  # the other rows of the pivot column
    cdef int* pivot_columns  # the other columns of the pivot row

    cdef int load(self) except -1 nogil
    cdef int load_columns(self) except -1 nogil
    cdef int eliminate(self, int row, int column, int entry) except -1 nogil
    cdef int take_multipliers(self, int column, double pivot) except -1 nogil
    cdef int update_column(self, int column, int row, int rows) except -1 nogil
    cdef int renew_row_values(self, int row, int column, int rows, int columns) except -1 nogil
    cdef void drop_cancelled(self, int column) noexcept nogil
    cdef int finish_column(self, int row, int column, double pivot) except -1 nogil
