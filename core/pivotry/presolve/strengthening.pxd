from pivotry.presolve.workspace cimport Workspace


cdef int strengthen_bounds(Workspace work) except -1 nogil
