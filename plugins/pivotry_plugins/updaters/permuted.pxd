from pivotry.lu.lines cimport Lines
from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena
from pivotry.strategy.updater cimport BasisUpdater
from pivotry_plugins.updaters.order cimport PivotOrder


cdef class PermutedUpdater(BasisUpdater):
    cdef Arena arena
    cdef PivotOrder order
    cdef Lines rows
    cdef Lines columns
    cdef int* slot_of
    cdef int* pivot_of
    cdef int slots
    cdef int* spike_index
    cdef double* spike_value
    cdef int spike_count
    cdef int working_slot
    cdef int working_count
    cdef int operations
    cdef bint unfinished
    cdef double determinant_ratio
    cdef double tiny
    cdef int smallest_pivot
    cdef int largest_pivot

    cdef int allocate(self) except -1
    cdef int restore(self, int pivot) except -1 nogil
    cdef bint swaps(self, double diagonal, double entry, int length) noexcept nogil
    cdef int spike_depth(self) noexcept nogil
    cdef double insert_spike(self, int pivot) except? -1 nogil
    cdef void take_row(self, int pivot, double entry) noexcept nogil
    cdef void detach_row(self, int pivot) noexcept nogil
    cdef void add_row(self, int* index, double* value, int count, double factor) noexcept nogil
    cdef int eliminate(self, int last) except -1 nogil
    cdef int swap_rows(self, int pivot, double entry) except -1 nogil
    cdef int settle(self, int pivot, double entry) except -1 nogil
    cdef int record(self, int source, double multiplier) except -1 nogil
    cdef int close_eta(self) except -1 nogil
    cdef int add_slot(self, int entries) except -1 nogil
    cdef void set_pivot(self, int pivot, double value) noexcept nogil
    cdef void track_extremes(self, int pivot) noexcept nogil
