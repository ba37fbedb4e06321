from pivotry.presolve.workspace cimport Workspace


cdef int remove_dependent_equations(Workspace work, Workspace core) except -1 nogil
