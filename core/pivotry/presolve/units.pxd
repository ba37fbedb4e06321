from pivotry.presolve.workspace cimport Workspace


cdef void measure_units(Workspace work) noexcept nogil
