# The method that a run starts with. AUTO leaves the choice to the engine.
cdef enum:
    AUTO = 0
    DUAL = 1
    PRIMAL = 2

# What an iteration works towards. Each phase 1 seeks the feasibility that its phase 2 keeps.
cdef enum:
    DUAL_PHASE_1 = 0
    DUAL_PHASE_2 = 1
    PRIMAL_PHASE_1 = 2
    PRIMAL_PHASE_2 = 3
    CROSSOVER = 4
    PHASE_COUNT = 5
