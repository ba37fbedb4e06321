from pivotry.presolve.workspace cimport Workspace


cdef int add_implied_bounds(Workspace work) except -1 nogil
