from pivotry.simplex.crossover.pushing cimport Pushing


cdef int push_dual(Pushing pushing, int variable) except -1 nogil
