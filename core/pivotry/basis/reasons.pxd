# Why the basis is factorized. Only the first is a policy's choice.
cdef enum:
    POLICY_ASKED = 0
    NEW_BASIS = 1
    PIVOTS_DISAGREE = 2
    UPDATE_FAILED = 3
    LOST_ACCURACY = 4
