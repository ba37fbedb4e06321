cimport cython

from pivotry.lu.lines cimport Lines
from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena


@cython.final
cdef class SquareMatrix:
    cdef Arena arena  # owns the arrays below
    cdef int size  # the order of the matrix
    cdef long long nonzeros  # of the present columns
    cdef Lines given  # the columns as the caller gave them
    cdef Lines scaled  # the same entries, scaled, at the same offsets
    cdef int* row_exponent  # the binary exponent of each `row_factor`
    cdef double* row_factor  # a power of two for each row
    cdef double* column_factor  # likewise, for each column
    cdef int level  # each scaled column's largest entry is just below two to this
    cdef double smallest  # the least share of that which an entry has had since `rescale`
    cdef double* terms  # scratch for the size of each residual's terms
    cdef int former_start  # where the last replaced column begins, for `undo`
    cdef int former_end  # and where it ends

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
