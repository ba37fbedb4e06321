cimport cython

from pivotry.basis.audit cimport Auditor
from pivotry.basis.factored cimport FactoredBasis
from pivotry.basis.stats cimport LiveStats
from pivotry.monitor cimport Monitor
from pivotry.strategy.policy cimport RefactorPolicy


@cython.final
cdef class PolicyChain:
    cdef RefactorPolicy policy
    cdef PolicyChain rest
    cdef Monitor monitor
    cdef bint overrides_start
    cdef object python_due
    cdef long long calls
    cdef long long granted

    cdef int start(self, LiveStats stats) except -1 nogil
    cdef int ask(self, LiveStats stats, bint decided) except -1 nogil


@cython.final
cdef class Schedule:
    cdef FactoredBasis lu
    cdef LiveStats stats
    cdef PolicyChain chain
    cdef long long reasons[5]
    cdef Auditor auditor

    cdef int started(self, int reason) except -1 nogil
    cdef int review(self) except -2 nogil
    cdef int suspect(self) except -1 nogil
    cdef dict counters(self)
