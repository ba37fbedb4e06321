cimport cython

from pivotry.lu.lines cimport Lines
from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena


@cython.final
cdef class SquareMatrix:
    cdef Arena arena
    cdef int size
    cdef long long nonzeros
    cdef Lines given
    cdef Lines scaled
    cdef int* row_exponent
    cdef double* row_factor
    cdef double* column_factor
    cdef int level
    cdef double smallest
    cdef double* terms
    cdef int former_start
    cdef int former_end

    cdef int rescale(self, object exponents, int level) except -1
    cdef void scale_column(self, int j) noexcept nogil
    cdef int replace(self, int j, SparseVector column) except -1 nogil
    cdef void undo(self, int j) noexcept nogil
    cdef void move(self, int j, int start, int end) noexcept nogil
    cdef void pack(self) noexcept nogil
    cdef double residual(
        self, double* b, double* x, Py_ssize_t stride, bint transposed, double* residual
    ) noexcept nogil
    cdef object snapshot(self)
