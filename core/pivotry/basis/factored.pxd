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
    cdef Arena arena  # owns `basic` and `former`
    cdef Lines matrix  # the columns that the basis is drawn from
    cdef int size  # the order of the basis
    cdef int first_slack  # column `first_slack + i` of `matrix` is unit vector i
    cdef int* basic  # by position: its column of `matrix`
    cdef int* former  # `basic` as last renumbered, before slacks replaced dependent columns
    cdef int* rank  # by row: its number in the factors
    cdef int* row_at  # the inverse of `rank`
    cdef int* position_at  # by position: the one that it was before the last factorization
    cdef Factors factors  # L and U
    cdef Ordering ordering  # owns `rank`, `row_at` and `position_at`
    cdef LUBuilder builder  # computes fresh factors
    cdef BasisUpdater updater  # the strategy that solves with them and keeps them up
    cdef object trial  # tells whether bad solves are the updater's fault
    cdef Monitor monitor  # is told when the updater is running
    cdef int overridden  # a bit for each of the updater's methods that is written in Python
    cdef double threshold  # the share of its column's largest entry that a pivot needs
    cdef bint valid  # whether the factors are those of `basic`
    cdef int updates  # since the last factorization
    cdef double extreme_pivot  # the largest magnitude of their pivots, or of the reciprocals
    cdef long long fresh_nonzeros  # of the factors at the last factorization
    cdef long long factorizations  # so far
    cdef long long total_updates  # so far
    cdef long long repaired  # dependent columns that slacks have replaced
    cdef double total_fresh_nonzeros  # the sum of `fresh_nonzeros` over the factorizations
    cdef double total_nonzeros  # the sum, over the updates, of the factors' nonzeros before each
    cdef double total_growth  # the sum, over the updates, of the factors' relative growth
    cdef double past_solve_work  # of the solves and updates before the last factorization
    cdef double total_factor_work  # of all the factorizations
    cdef long long earlier_factorizations  # the totals when the counters were last cleared
    cdef long long earlier_updates
    cdef double earlier_factor_work
    cdef double earlier_solve_work

    cdef void set_matrix(self, Lines matrix, int first_slack) noexcept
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
    cdef void clear_counters(self) noexcept
