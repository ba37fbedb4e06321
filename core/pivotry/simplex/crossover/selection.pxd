from pivotry.simplex.state cimport State


cdef int select_basis(State state, object candidates) except -1
