from pivotry.lu.lines cimport Lines
from pivotry.lu.vector cimport SparseVector


cdef double ascend(
    Lines lines, double* inverse, int size, SparseVector vector, int stage
) noexcept nogil
cdef double descend(
    Lines lines, double* inverse, int size, SparseVector vector, int stage
) noexcept nogil
