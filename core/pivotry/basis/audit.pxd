cimport cython

from pivotry.basis.factored cimport FactoredBasis
from pivotry.basis.stats cimport LiveStats


@cython.final
cdef class Auditor:
    cdef FactoredBasis lu  # whose updater is audited
    cdef LiveStats stats  # measures the errors
    cdef long long watched_until  # the count of factorizations up to which audits are close
    cdef long long next_update  # the count of updates at which `audit` is due
    cdef long long gap  # updates between two audits
    cdef int strikes  # gross errors with no excuse, in the present run of watches
    cdef bint well_conditioned  # whether the fresh factors were audited, and had no large terms
    cdef long long inaccurate  # errors beyond rounding that were too few or slight to raise

    cdef int after_factorization(self) except -1 nogil
    cdef int suspect(self) except -1 nogil
    cdef int audit(self) except -1 nogil
    cdef int judge_fresh(self, double error) except -1 nogil
    cdef int judge_updated(self, double error) except -1 nogil
    cdef int accuse(self, double error) except -1 nogil
