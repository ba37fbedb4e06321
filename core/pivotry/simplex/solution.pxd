from pivotry.basis.stats cimport LiveStats
from pivotry.simplex.pivoting cimport Pivoting
from pivotry.simplex.state cimport State


cdef class SimplexStats(LiveStats):
    cdef State state  # whose x and costs the residuals are of


cdef object vertex(State state)
cdef tuple farkas_ray(Pivoting pivoting)
cdef tuple improving_ray(Pivoting pivoting)
cdef tuple progress(Pivoting pivoting)
