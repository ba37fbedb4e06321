from pivotry.presolve cimport records
from pivotry.presolve.workspace cimport Workspace


cdef bint is_implied(Workspace work, records.Line* column, int side) noexcept nogil
cdef int only_stop(Workspace work, int j, int side) noexcept nogil
cdef int substitute(Workspace work, int i, int j, double pivot, int rule) except -1 nogil
cdef int substitute_if_free(Workspace work, int j, int rule) except -1 nogil
cdef int substitute_free_columns(Workspace work) except -1 nogil
