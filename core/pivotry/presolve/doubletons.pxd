from pivotry.presolve.workspace cimport Workspace


cdef int remove_doubleton_equation(Workspace work, int i, int rule) except -1 nogil
