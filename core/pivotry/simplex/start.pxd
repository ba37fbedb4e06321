from pivotry.simplex.state cimport State


cdef void use_slack_basis(State state) noexcept nogil
cdef int use_basis(State state, signed char* columns, signed char* rows) noexcept nogil
cdef void use_columns(State state, int* basic) noexcept nogil
