cimport cython

from pivotry.lu.factors cimport Factors
from pivotry.lu.lines cimport Lines
from pivotry.memory cimport Arena


@cython.final
cdef class Ordering:
    cdef Arena arena
    cdef Lines matrix
    cdef Factors factors
    cdef int size
    cdef int done
    cdef int* rank
    cdef int* row_at
    cdef int* position_at
    cdef int* variable
    cdef int* position
    cdef int columns
    cdef long long nonzeros
    cdef int* column_count
    cdef int* row_count
    cdef int* queue
    cdef signed char* has_pivot
    cdef Lines open_entries
    cdef Lines pattern

    cdef int take_singletons(self, int* basic) except -1 nogil
    cdef void take_unit_columns(self, int* basic) noexcept nogil
    cdef int list_rows(self) except -1 nogil
    cdef void take_column_singletons(self) noexcept nogil
    cdef int take_row_singletons(self) except -1 nogil
    cdef void record(self, int row, int column, double pivot) noexcept nogil
