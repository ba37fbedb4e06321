from pivotry.presolve.workspace cimport Workspace


cdef int reduce_column(Workspace work, int j) except -1 nogil
cdef int fix_column(Workspace work, int j, int side, int rule) except -1 nogil
