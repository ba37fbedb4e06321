cimport cython

from pivotry.lu.factors cimport Factors
from pivotry.lu.lines cimport Lines
from pivotry.memory cimport Arena


@cython.final
cdef class Ordering:
    cdef Arena arena  # owns the arrays below
    cdef Lines matrix  # the columns that a basis is drawn from
    cdef Factors factors  # where L and U are written
    cdef int size  # the order of the basis
    cdef int done  # pivots taken so far
    cdef int* rank  # by row: the number of its pivot, or -1
    cdef int* row_at  # by pivot: its row
    cdef int* position_at  # by pivot: its position in the basis
    cdef int* variable  # by column: which of `matrix` it is
    cdef int* position  # by column: its position in the basis
    cdef int columns  # how many were not unit columns; only these are numbered as columns
    cdef long long nonzeros  # of the basis
    cdef int* column_count  # by column: its entries in rows that have no pivot
    cdef int* row_count  # by row: its entries in columns that have no pivot
    cdef int* queue  # the singletons that wait for their turn
    cdef signed char* has_pivot  # by column
    cdef Lines open_entries  # scratch for the pairs of a row and a column that fill `pattern`
    cdef Lines pattern  # by row: the columns of its entries, once the unit columns are gone

    cdef int take_singletons(self, int* basic) except -1 nogil
    cdef void take_unit_columns(self, int* basic) noexcept nogil
    cdef int list_rows(self) except -1 nogil
    cdef void take_column_singletons(self) noexcept nogil
    cdef int take_row_singletons(self) except -1 nogil
    cdef void record(self, int row, int column, double pivot) noexcept nogil
