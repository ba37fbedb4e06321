from pivotry.presolve.workspace cimport Workspace


cdef int remove_tight_doubletons(Workspace work) except -1 nogil
