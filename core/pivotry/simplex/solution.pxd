from pivotry.basis.stats cimport LiveStats
from pivotry.simplex.pivoting cimport Pivoting
from pivotry.simplex.state cimport State


cdef class SimplexStats(LiveStats):
    cdef State state  # whose x and costs the residuals are of

    cdef void follow(self, State state) noexcept


cdef object vertex(State state)
cdef tuple farkas_ray(Pivoting pivoting)
cdef tuple improving_ray(Pivoting pivoting)
cdef int infeasibilities(State state) noexcept
cdef tuple progress(Pivoting pivoting)
