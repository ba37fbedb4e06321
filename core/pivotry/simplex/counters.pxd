cimport cython

from pivotry.basis.factored cimport FactoredBasis
from pivotry.basis.schedule cimport Schedule
from pivotry.simplex.methods cimport PHASE_COUNT
from pivotry.simplex.pivot_row cimport PivotRow


@cython.final
cdef class Counters:
    cdef Schedule schedule  # counts for the factors and the policies
    cdef FactoredBasis lu  # counts the work of the factors
    cdef PivotRow row  # counts its own work
    cdef double earlier_row_work  # `row.work` when these were last cleared
    cdef long long by_phase[PHASE_COUNT]  # the iterations in each phase
    cdef long long choices  # that pricing rules have made
    cdef long long overruled_choices  # those of them that were no candidates
    cdef long long ratio_tests  # that have been made
    cdef long long overruled_steps  # those of them that went too far
    cdef double pricing_work  # of weights and merits, and of a rule's products and first solves
    cdef double ratio_test_work  # the breakpoints that ratio tests have had to choose from
    cdef long long flips  # of variables to their other bounds
    cdef long long stalls  # runs of steps of length zero that a perturbation had to end
    cdef bint crossed  # the engine has begun a crossover at some time
    cdef long long dual_pushes  # of crossover
    cdef long long primal_pushes
    cdef double crossover_work  # its part of the counted work

    cdef double work(self) noexcept nogil
