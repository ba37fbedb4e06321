cimport cython

from pivotry.lu.lines cimport Lines
from pivotry.lu.paired cimport PairedSolve
from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena


@cython.final
cdef class Factors:
    cdef Arena arena
    cdef readonly int size
    cdef int order
    cdef int room
    cdef readonly long long nonzeros
    cdef readonly double work
    cdef Lines lower_columns
    cdef Lines lower_rows
    cdef Lines upper_columns
    cdef Lines upper_rows
    cdef double* pivots
    cdef double* inverse
    cdef SparseVector scratch
    cdef void* owner
    cdef bint updated
    cdef PairedSolve paired
    cdef unsigned int pairs
    cdef double lower_entries
    cdef double upper_entries

    cdef int reserve(self, int room) except -1 nogil
    cdef void reset(self) noexcept nogil
    cdef int complete(self) except -1 nogil
    cdef void retire(self, int slot) noexcept nogil
    cdef void ftran_lower(self, SparseVector vector) noexcept nogil
    cdef void ftran_upper(self, SparseVector vector) noexcept nogil
    cdef void btran_upper(self, SparseVector vector) noexcept nogil
    cdef void btran_lower(self, SparseVector vector) noexcept nogil
    cdef int ftran_lower_pair(self, SparseVector first, SparseVector second) except -1 nogil
    cdef int ftran_upper_pair(self, SparseVector first, SparseVector second) except -1 nogil
    cdef bint pays_to_pair(self, SparseVector first, SparseVector second, int stage) noexcept nogil
    cdef double pair_work(self, int stage) noexcept nogil
    cdef int require_plain(self) except -1
    cdef object solve_dense(self, object b, str trans, bint lower, bint upper)
    cdef int load_triangle(self, Lines lines, object triangle) except -1
