from pivotry.presolve.workspace cimport Workspace


cdef int is_dual_easier(Workspace work) except -1 nogil
