# What an engine can be told has changed. Each of the first three includes those before it.
cdef enum:
    COSTS = 0  # or nothing that it keeps depends on
    VALUES = 1  # of nonbasic variables, since their bounds or their statuses have changed
    FIXED_VARIABLES = 2  # bounds have changed so that other variables are fixed
    COLUMNS = 3  # nonbasic ones have come or gone
    EXCHANGE = 4  # a pivot by hand, which has updated the factors
    BASIS = 5  # another one altogether
    TRUST = 6  # the factors are under suspicion
    INTERRUPTION = 7  # an exception has struck, perhaps in the middle of an update
