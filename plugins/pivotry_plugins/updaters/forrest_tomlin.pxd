from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena
from pivotry.strategy.updater cimport BasisUpdater


cdef class ForrestTomlin(BasisUpdater):
    cdef Arena arena  # owns the arrays below
    cdef int room  # how many slots they can hold
    cdef int* slot_of  # by position of the basis: the slot of its pivot
    cdef int* position_of  # the inverse, for the slots that updates have added
    cdef int spike_end  # where the spike at the tail of U ends, or -1 if none is kept
    cdef int eta_end  # where the eta at the tail of L ends
    cdef int eta_position  # the leaving position that the eta belongs to, or -1
    cdef int smallest_slot  # of the smallest magnitude on U's diagonal, or -1 if unknown
    cdef int largest_slot  # of the largest, likewise

    cdef int reserve(self) except -1 nogil
    cdef void to_positions(self, SparseVector vector) noexcept nogil
    cdef int keep_spike(self, SparseVector spike) except -1 nogil
    cdef int keep_eta(self, SparseVector z, int position) except -1 nogil
    cdef void track_extremes(self, int slot) noexcept nogil
