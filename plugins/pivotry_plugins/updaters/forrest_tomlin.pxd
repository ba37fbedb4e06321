from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena
from pivotry.strategy.updater cimport BasisUpdater


cdef class ForrestTomlin(BasisUpdater):
    cdef Arena arena
    cdef int room
    cdef int* slot_of
    cdef int* position_of
    cdef int spike_end
    cdef int eta_end
    cdef int eta_position
    cdef int smallest_slot
    cdef int largest_slot

    cdef int reserve(self) except -1 nogil
    cdef void to_positions(self, SparseVector vector) noexcept nogil
    cdef int keep_spike(self, SparseVector spike) except -1 nogil
    cdef int keep_eta(self, SparseVector z, int position) except -1 nogil
    cdef void track_extremes(self, int slot) noexcept nogil
