# Why the basis is factorized. Only the first is a policy's choice.
cdef enum:
    POLICY_ASKED = 0  # a refactor policy was due
    NEW_BASIS = 1  # there are no factors of this basis yet
    PIVOTS_DISAGREE = 2  # the pivot from the row is not that from the column
    UPDATE_FAILED = 3  # the updater gave up
    LOST_ACCURACY = 4  # an audit or a residual puts the solves in doubt
