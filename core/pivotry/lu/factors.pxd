cimport cython

from pivotry.lu.lines cimport Lines
from pivotry.lu.paired cimport PairedSolve
from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena


@cython.final
cdef class Factors:
    cdef Arena arena  # owns the arrays below
    cdef readonly int size  # the order of the basis
    cdef int order  # that of the triangles with their borders, or -1 while they are built
    cdef int room  # the largest `order` that the arrays can hold
    cdef readonly long long nonzeros  # of the fresh factors, with U's diagonal
    cdef readonly double work  # of the solves since the factorization
    cdef Lines lower_columns  # L without its diagonal
    cdef Lines lower_rows  # the same, by row
    cdef Lines upper_columns  # U without its diagonal
    cdef Lines upper_rows  # the same, by row
    cdef double* pivots  # the diagonal of U, with zero for a retired pivot
    cdef double* inverse  # their reciprocals, likewise
    cdef SparseVector scratch  # for solves called from Python, made when first needed
    cdef void* owner  # the updater that has loaded these factors, or NULL
    cdef bint updated  # whether a compiled updater has changed them
    cdef PairedSolve paired  # the kernel for two dense forward solves at once
    cdef unsigned int pairs  # how many pairs of solves were asked for
    cdef double lower_entries  # of the fresh L, without its diagonal
    cdef double upper_entries  # of the fresh U, likewise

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
