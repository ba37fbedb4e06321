from pivotry.presolve.workspace cimport Workspace


cdef int substitute(Workspace work, int i, int j, double pivot, int rule) except -1 nogil
cdef int substitute_if_free(Workspace work, int j, int rule) except -1 nogil
cdef int substitute_free_columns(Workspace work) except -1 nogil
