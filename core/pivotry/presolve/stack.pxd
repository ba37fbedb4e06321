cimport cython

from pivotry.presolve cimport records
from pivotry.presolve.pool cimport Pool


@cython.final
cdef class Stack:
    cdef Pool pool  # holds the records, and outlives the workspace
    cdef records.Record* top  # the latest record, or NULL

    cdef records.Record* record(
        self, records.Undo undo, int i, int j, records.Line* line
    ) except NULL nogil
    cdef int save_bounds(
        self, records.Record* record, records.Line* first, records.Line* second
    ) except -1 nogil
    cdef void unwind(self, records.Solution* solution) noexcept nogil


cdef double dot(records.Record* record, double* vector) noexcept nogil
