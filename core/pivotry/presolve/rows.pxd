from pivotry.presolve.workspace cimport Workspace


cdef int reduce_short_row(Workspace work, int i) except -1 nogil
cdef int reduce_by_activity(Workspace work, int i) except -1 nogil
cdef int remove_implied_rows(Workspace work) except -1 nogil
cdef int make_equation(Workspace work, int i, int side) except -1 nogil
