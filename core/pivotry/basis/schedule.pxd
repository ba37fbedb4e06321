cimport cython

from pivotry.basis.audit cimport Auditor
from pivotry.basis.factored cimport FactoredBasis
from pivotry.basis.stats cimport LiveStats
from pivotry.monitor cimport Monitor
from pivotry.strategy.policy cimport RefactorPolicy


@cython.final
cdef class PolicyChain:
    cdef RefactorPolicy policy  # the first of the list
    cdef PolicyChain rest  # the others, or None
    cdef Monitor monitor  # is told when the policy is running
    cdef bint overrides_start  # whether its `start` is written in Python
    cdef object python_due  # its bound `due` if that is written in Python, or else None
    cdef long long calls  # how often it was asked
    cdef long long granted  # how often it was the first to ask for a factorization

    cdef int start(self, LiveStats stats) except -1 nogil
    cdef int ask(self, LiveStats stats, bint decided) except -1 nogil


@cython.final
cdef class Schedule:
    cdef FactoredBasis lu  # the basis whose factorizations are scheduled
    cdef LiveStats stats  # what the policies see
    cdef PolicyChain chain  # the policies, or None
    cdef long long reasons[5]  # factorizations, by the numbers of reasons.pxd
    cdef Auditor auditor  # checks the updater's solves

    cdef int started(self, int reason) except -1 nogil
    cdef int review(self) except -2 nogil
    cdef int suspect(self) except -1 nogil
    cdef dict counters(self)
    cdef void clear_counters(self) noexcept
