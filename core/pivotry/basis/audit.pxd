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
    cdef long long strikes  # bad audits since the updater came under watch
    cdef long long inaccurate  # audits with an error that a trial has put down to the updater

    cdef int after_factorization(self) except -1 nogil
    cdef int suspect(self) except -1 nogil
    cdef int audit(self) except -1 nogil
