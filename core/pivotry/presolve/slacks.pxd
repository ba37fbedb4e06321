from pivotry.presolve cimport records
from pivotry.presolve.workspace cimport Workspace


cdef int remove_slack_columns(Workspace work) except -1 nogil
cdef int merge_bounds(
    Workspace work, records.Record* record, records.Line* first, records.Line* second
) except -1 nogil
cdef void split(records.Record* record, records.Share* first, records.Share* second) noexcept nogil
