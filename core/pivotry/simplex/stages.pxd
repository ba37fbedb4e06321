# Where an engine stands, which decides how its next run begins. The first three are cold.
cdef enum:
    NO_BASIS = 0  # none was given or reached yet, so a start is wanted
    CRASHED = 1  # a start has chosen basic variables, and nothing else
    GUESSED = 2  # a start gave statuses or a rough point, which may be feasible or even optimal
    CROSSING = 3  # paused between a start's point and its basis
    CROSSED = 4  # crossover has left so little that shifts do in place of a phase 1
    ITERATING = 5  # paused in one of the two methods
    WARM = 6  # the basis was given or reached, and its values are out of date
    SOLVED = 7  # the last run ended at an optimum, whose x is refined and still stands
