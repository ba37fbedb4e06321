from pivotry.presolve cimport records


cdef int side_of_dual(double dual) noexcept nogil
cdef int resting_side(double lower, double upper) noexcept nogil
cdef double resting_value(records.Line* line) noexcept nogil
cdef int moved_side(signed char* status, double dual, int moved) noexcept nogil
