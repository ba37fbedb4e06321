from pivotry.strategy.base cimport Strategy


cdef class Scaler(Strategy):
    # The matrix is in compressed columns, and must not be changed. The factors arrive as ones.
    cdef int c_factors(
        self,
        int rows,
        int columns,
        int* start,
        int* index,
        double* value,
        double* row_factors,
        double* column_factors,
    ) except -1 nogil
