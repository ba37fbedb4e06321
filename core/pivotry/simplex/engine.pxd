from pivotry.basis.factored cimport FactoredBasis
from pivotry.basis.schedule cimport Schedule
from pivotry.monitor cimport Monitor
from pivotry.simplex.dual cimport DualSimplex
from pivotry.simplex.pivoting cimport Pivoting
from pivotry.simplex.primal cimport PrimalSimplex
from pivotry.simplex.scaled cimport ScaledProblem
from pivotry.simplex.state cimport State


cdef class Engine:
    cdef readonly ScaledProblem problem
    cdef readonly Monitor monitor
    cdef FactoredBasis lu
    cdef Schedule schedule
    cdef State state
    cdef Pivoting pivoting
    cdef DualSimplex dual
    cdef PrimalSimplex primal
    cdef bint cold
    cdef readonly double primal_error
    cdef readonly double dual_error

    cdef int run_methods(self, int method) except -1 nogil
    cdef bint has_many_flips(self) noexcept nogil
    cdef int run_dual(self, bint perturb, bint phase_one) except -1 nogil
    cdef int run_primal(self, bint perturb) except -1 nogil
    cdef bint is_optimal(self) noexcept nogil
