from pivotry.simplex.implied_bounds cimport ImpliedBounds
from pivotry.simplex.state cimport State


cdef int suits_primal(State state, ImpliedBounds implied) except -1 nogil
cdef bint has_many_flips(State state) noexcept nogil
