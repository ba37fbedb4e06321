from pivotry.strategy.candidates cimport Candidates
from pivotry.strategy.pricing cimport Pricing


cdef class Devex(Pricing):
    cdef double miss  # a weight that overstates the true one by this factor is a miss
    cdef int allowed_misses  # more than this many force a restart
    cdef int misses  # since the last restart

    cdef int c_start(self, Candidates candidates) except -1 nogil
    cdef int c_update(self, Candidates candidates) except -1 nogil
    cdef void restart(self, Candidates candidates) noexcept nogil
