from pivotry.lu.vector cimport SparseVector
from pivotry.simplex.engine cimport Engine


cdef int solve_aside(Engine engine, SparseVector vector, bint transposed) except -1
