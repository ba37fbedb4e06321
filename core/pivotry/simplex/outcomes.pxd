# How an iteration, or a whole run of one method, ends.
cdef enum:
    GO_ON = 0  # no verdict yet
    OPTIMAL = 1
    INFEASIBLE = 2
    UNBOUNDED = 3
    STUCK = 4  # too many setbacks, iterations or turns
    PAUSED = 5  # at a limit on work or iterations, from which it can go on
