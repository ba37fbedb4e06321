from pivotry.lu.lines cimport Lines
from pivotry.lu.vector cimport SparseVector


cdef class Candidates:
    cdef bint dual  # Whether the items are positions that may leave, or else variables to enter.
    cdef readonly bint cold  # Whether this method begins the solve, from a start's basis.
    cdef readonly int size  # How many items there are.
    cdef int rows  # And so positions in the basis.
    cdef int variable_count  # The columns, and then a slack for each row.
    cdef Lines lines  # By variable: its scaled column.
    cdef int* rank  # By row: its number in the vectors of a solve.
    cdef int* row_at  # The inverse of `rank`.
    cdef int* variable_at  # By position: the basic variable.
    cdef signed char* status  # By variable: one of model/codes.pxd.
    cdef double* reduced  # By variable: its reduced cost.
    cdef double* span  # By variable: the distance between its bounds.
    cdef double* x  # By position: the basic variable's value.
    cdef double* x_lower  # By position: its lower bound.
    cdef double* x_upper  # By position: its upper bound.
    cdef double* merit  # By item: its squared infeasibility over its weight; 0 if no candidate.
    cdef readonly int best  # The item of greatest merit.

    cdef readonly int position  # Of the last pivot, or -1.
    cdef readonly int entering  # Its entering variable.
    cdef readonly int leaving  # Its leaving variable.
    cdef readonly double pivot  # Its entry of the tableau.
    cdef SparseVector alpha  # In c_update, by position: the entering column of the tableau.
    cdef SparseVector rho  # In c_confirm and c_update, by rank: the pivot's row of the inverse.
    cdef double* row_value  # In c_update, by variable that can enter: the pivot row.
    cdef int* row_index  # The variables at which that may be nonzero.
    cdef int row_count  # How many there are, or -1 if they are not listed.

    # A rule may write to these alone.
    cdef double* weight  # By item.
    cdef bint reweighed  # Set it after changing weights off the pivot's column, or row if primal.
    cdef signed char* reference  # By variable, for the rule's own use.
    cdef SparseVector tau  # For the rule's own solves.
    cdef bint wants_tau  # If set, the dual method makes `tau` the ftran of `rho` before c_update.

    cdef object owners  # What keeps the arrays alive.
    cdef double* kept_row  # For Python: a copy of the last pivot row, or NULL.
    cdef double* kept_column  # Likewise, of its column.
    cdef double* infeasibility  # For Python, by item.
    cdef bint updating  # Whether the engine is in the rule's `update`, so that `rho` is valid.
    cdef SparseVector scratch  # For solves from Python, or None until there is one.
    cdef tuple views  # The NumPy arrays over all these, or None until one is asked for.

    cdef int c_solve(self, SparseVector vector, bint transposed) except -1 nogil
    cdef void c_load(self, SparseVector vector, int variable) noexcept nogil
    cdef double c_dot(self, SparseVector vector, int variable) noexcept nogil
    cdef int require_turn(self) except -1
    cdef SparseVector own_vector(self)
    cdef object by_row(self, SparseVector vector)
    cdef tuple arrays(self)
