cimport cython

from pivotry.basis.builder cimport LUBuilder
from pivotry.lu.factors cimport Factors
from pivotry.lu.lines cimport Lines
from pivotry.lu.singletons cimport Ordering
from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena
from pivotry.monitor cimport Monitor
from pivotry.strategy.updater cimport BasisUpdater


@cython.final
cdef class FactoredBasis:
    cdef Arena arena
    cdef Lines matrix
    cdef int size
    cdef int first_slack
    cdef int* basic
    cdef int* former
    cdef int* rank
    cdef int* row_at
    cdef int* position_at
    cdef Factors factors
    cdef Ordering ordering
    cdef LUBuilder builder
    cdef BasisUpdater updater
    cdef Monitor monitor
    cdef int overridden
    cdef double threshold
    cdef bint valid
    cdef int updates
    cdef double extreme_pivot
    cdef long long fresh_nonzeros
    cdef long long factorizations
    cdef long long total_updates
    cdef long long repaired
    cdef double total_fresh_nonzeros
    cdef double total_growth
    cdef double past_solve_work
    cdef double total_factor_work

    cdef int factorize(self) except -1 nogil
    cdef void load_column(self, SparseVector vector, int variable) noexcept nogil
    cdef int ftran(self, SparseVector vector, bint entering) except -1 nogil
    cdef int ftran_pair(self, SparseVector entering, SparseVector other) except -1 nogil
    cdef int btran(self, SparseVector vector, int leaving) except -1 nogil
    cdef int solve_aside(self, SparseVector vector, bint transposed) except -1 nogil
    cdef int update(self, int position, int variable, SparseVector column) except -1 nogil
    cdef int diagonal_range(self) except -1 nogil
    cdef double solve_work(self) noexcept nogil
    cdef int require_loaded(self) except -1 nogil
    cdef int accept(self, SparseVector vector, object answer, str method) except -1
    cdef dict counters(self)
