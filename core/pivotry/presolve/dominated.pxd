from pivotry.presolve.workspace cimport Workspace


cdef int remove_dominated_columns(Workspace work) except -1 nogil
