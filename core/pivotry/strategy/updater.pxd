from pivotry.lu.factors cimport Factors
from pivotry.lu.vector cimport SparseVector
from pivotry.strategy.base cimport Strategy


cdef class BasisUpdater(Strategy):
    cdef readonly Factors factors  # The latest L and U. None until the first load.
    cdef public long long nonzeros  # The size of the factors with their update operations.
    cdef public double work  # Multiply-adds since the load, beyond those that `factors` counts.
    cdef double smallest  # The least magnitude on U's diagonal, as c_diagonal_range left it.
    cdef double largest  # The greatest.
    cdef SparseVector scratch  # Carries a dense argument from Python to the c_ methods.
    cdef bint in_c  # Whether a compiled subclass does the work, and so changes `factors` in place.

    cdef int bind(self, Factors factors) except -1
    cdef int require_loaded(self) except -1 nogil
    cdef int c_load(self) except -1 nogil
    cdef int c_ftran(self, SparseVector vector, bint entering) except -1 nogil
    cdef int c_ftran_pair(self, SparseVector entering, SparseVector other) except -1 nogil
    cdef int c_btran(self, SparseVector vector, int leaving) except -1 nogil
    cdef int c_update(self, int position, SparseVector column) except -1 nogil
    cdef int c_diagonal_range(self) except -1 nogil
    cdef SparseVector as_vector(self, object b)
