cimport cython

from pivotry.basis.factored cimport FactoredBasis
from pivotry.basis.schedule cimport Schedule
from pivotry.lu.vector cimport SparseVector
from pivotry.monitor cimport Monitor
from pivotry.simplex.breakpoints cimport Breakpoints
from pivotry.simplex.pivot_row cimport PivotRow
from pivotry.simplex.state cimport State


@cython.final
cdef class Pivoting:
    cdef State state
    cdef FactoredBasis lu
    cdef Schedule schedule
    cdef Monitor monitor
    cdef PivotRow row
    cdef Breakpoints breakpoints
    cdef SparseVector column
    cdef SparseVector rho
    cdef object observer
    cdef int phase
    cdef long long iterations
    cdef long long iteration_limit
    cdef long long give_up_at
    cdef long long by_phase[4]
    cdef int setbacks
    cdef int ray_position
    cdef int ray_variable
    cdef double ray_sign

    cdef int factorize(self, int reason) except -1 nogil
    cdef int begin_iteration(self) except -1 nogil
    cdef int distrust(self, double from_column, double from_row) except -1 nogil
    cdef int exchange(self, int position, int entering, int status) except -1 nogil
    cdef int end_iteration(self, int entering, int leaving) except -2 nogil
    cdef bint is_stuck(self) noexcept nogil
    cdef void tighten_threshold(self) noexcept nogil
