# Matrices are stored by columns, and a stride is the distance from one column to the next.

cdef void subtract_update(
    double* target, int target_stride, double keep, double* factor, int stride, double* pivot,
    int rows, int columns, int depth, double* scratch) noexcept nogil
cdef int factorize_panel(
    double* panel, int stride, int rows, int columns, double* pivot, double* size,
    double* scratch) noexcept nogil
cdef void forward(double* panel, int rows, int columns, double* x) noexcept nogil
cdef void backward(double* panel, int rows, int columns, double* x) noexcept nogil
