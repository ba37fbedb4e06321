from pivotry.basis.factored cimport FactoredBasis
from pivotry.basis.schedule cimport Schedule
from pivotry.monitor cimport Monitor
from pivotry.simplex.alternation cimport Alternation
from pivotry.simplex.pivoting cimport Pivoting
from pivotry.simplex.scaled cimport ScaledProblem
from pivotry.simplex.state cimport State


cdef class Engine:
    cdef readonly ScaledProblem problem  # what is solved
    cdef readonly Monitor monitor  # the clock and Ctrl-C
    cdef readonly int repairs  # the statuses that had to change to make the last given basis one
    cdef FactoredBasis lu  # the factors of the basis
    cdef Schedule schedule  # says when to factorize, and audits the updater
    cdef State state  # the basis and its solution
    cdef Pivoting pivoting  # what both methods share
    cdef Alternation methods  # the dual and the primal one
    cdef object crossover  # the one under way, or None
    cdef int stage  # one of those in stages.pxd
    cdef int method  # that the run begins with

    cdef void invalidate(self, int change) noexcept
    cdef int take_statuses(self, object columns, object rows) except -1
    cdef int require_factors(self) except -1 nogil
    cdef int advance(self) except -1
    cdef int iterate(self) except -1 nogil
    cdef bint calls_python(self) noexcept
