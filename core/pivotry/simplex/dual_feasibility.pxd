from pivotry.simplex.state cimport State


cdef void perturb_costs(State state, double size) noexcept nogil
cdef double unboxed_infeasibility(State state) noexcept nogil
cdef void use_phase_one_bounds(State state) noexcept nogil
cdef int make_dual_feasible(State state, double min_flip) noexcept nogil
