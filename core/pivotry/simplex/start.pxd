from pivotry.simplex.state cimport State


cdef void use_slack_basis(State state) noexcept nogil
cdef int use_basis(State state, signed char* columns, signed char* rows) noexcept nogil
cdef int crash(State state, bint any_cost) except -1 nogil
