cimport cython

from pivotry.presolve cimport records
from pivotry.presolve.pool cimport Pool


@cython.final
cdef class Stack:
    cdef Pool pool  # holds the steps, and outlives the workspace
    cdef records.Step* top  # the latest step, or NULL

    cdef records.Step* record(
        self, records.Undo undo, int i, int j, records.Line* line
    ) except NULL nogil
    cdef int save_bounds(
        self, records.Step* step, records.Line* first, records.Line* second
    ) except -1 nogil
    cdef void unwind(self, records.Solution* solution) noexcept nogil


cdef double dot(records.Step* step, double* vector) noexcept nogil
