from pivotry.lu.lines cimport Lines
from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena
from pivotry.strategy.updater cimport BasisUpdater
from pivotry_plugins.updaters.order cimport PivotOrder


cdef class PermutedUpdater(BasisUpdater):
    cdef Arena arena  # owns the arrays below
    cdef PivotOrder order  # in which U is triangular; it also holds the working row
    cdef Lines rows  # of U, shared with the factors
    cdef Lines columns  # likewise
    cdef int* slot_of  # by pivot: the slot of its row in L
    cdef int* pivot_of  # the inverse, with the order's dummy for a dead slot
    cdef int slots  # how many `pivot_of` can hold
    cdef int* spike_index  # the pivots in whose rows the spike is nonzero
    cdef double* spike_value  # its entries there
    cdef int spike_count  # their number, or -1 if no spike is kept
    cdef int working_slot  # the slot of the working row
    cdef int working_count  # its nonzeros
    cdef int operations  # on the working row, that `close_eta` has yet to make a row of L
    cdef bint unfinished  # whether an update was cut short, and left the work arrays unclean
    cdef double determinant_ratio  # by which this update has multiplied the diagonal of U
    cdef double tiny  # the entering column's drop tolerance
    cdef int smallest_pivot  # of the smallest magnitude on U's diagonal, or -1 if unknown
    cdef int largest_pivot  # of the largest, likewise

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
