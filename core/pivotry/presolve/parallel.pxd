from pivotry.presolve.workspace cimport Workspace


cdef int remove_parallel_rows(Workspace work) except -1 nogil
cdef int remove_parallel_columns(Workspace work) except -1 nogil
