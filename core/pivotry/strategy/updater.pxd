from pivotry.lu.factors cimport Factors
from pivotry.lu.vector cimport SparseVector
from pivotry.strategy.base cimport Strategy


cdef class BasisUpdater(Strategy):
    cdef readonly Factors factors
    cdef public long long nonzeros
    cdef public double work
    cdef double smallest
    cdef double largest
    cdef SparseVector scratch
    cdef bint in_c

    cdef int bind(self, Factors factors) except -1
    cdef int require_loaded(self) except -1 nogil
    cdef int c_load(self) except -1 nogil
    cdef int c_ftran(self, SparseVector vector, bint entering) except -1 nogil
    cdef int c_ftran_pair(self, SparseVector entering, SparseVector other) except -1 nogil
    cdef int c_btran(self, SparseVector vector, int leaving) except -1 nogil
    cdef int c_update(self, int position, SparseVector column) except -1 nogil
    cdef int c_diagonal_range(self) except -1 nogil
    cdef SparseVector as_vector(self, object b)
