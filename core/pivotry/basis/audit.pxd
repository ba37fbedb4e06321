cimport cython

from pivotry.basis.factored cimport FactoredBasis
from pivotry.basis.stats cimport LiveStats


@cython.final
cdef class Auditor:
    cdef FactoredBasis lu
    cdef LiveStats stats
    cdef long long watched_until
    cdef long long next_update
    cdef long long gap
    cdef int strikes
    cdef bint well_conditioned
    cdef long long inaccurate

    cdef int after_factorization(self) except -1 nogil
    cdef int suspect(self) except -1 nogil
    cdef int audit(self) except -1 nogil
    cdef int judge_fresh(self, double error) except -1 nogil
    cdef int judge_updated(self, double error) except -1 nogil
    cdef int accuse(self, double error) except -1 nogil
