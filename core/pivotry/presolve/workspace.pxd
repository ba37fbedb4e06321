cimport cython

from pivotry.memory cimport Arena
from pivotry.presolve cimport records
from pivotry.presolve.pool cimport Pool
from pivotry.presolve.stack cimport Stack


@cython.final
cdef class Workspace:
    cdef Arena arena  # owns all but the stack
    cdef Pool pool  # for lines that outgrow their place
    cdef Stack stack  # the way back

    cdef int row_count  # of the original problem, whose numbers the lines keep
    cdef int column_count  # likewise
    cdef records.Line* rows  # removed ones too
    cdef records.Line* columns  # they follow the rows in memory
    cdef records.Entry* column_entries  # the block that the columns were loaded into
    cdef records.Activity* activities  # by row, as of when it was last read
    cdef double* cost_magnitudes  # by column: the largest term that was summed into its cost
    cdef double constant  # of the objective
    cdef double bound_unit  # the size of a typical bound, which tolerances are shares of
    cdef double cost_unit  # likewise, of a typical cost
    cdef long long nonzeros  # that are left
    cdef int lines_left  # rows and columns that are not removed

    cdef records.Queue short_rows  # empty and singleton rows, and doubleton equations
    cdef records.Queue changed_rows  # rows that are due to be read again
    cdef records.Queue changed_columns  # likewise
    cdef records.Queue deferred_rows  # rows with too few changes to be due before the next pass
    cdef records.Queue deferred_columns  # likewise

    cdef int rules  # a bit for each reduction that may be used
    cdef int* counts  # by reduction: the lines that it removed
    cdef object should_stop  # the caller's function, or None
    cdef long long effort  # entries visited so far
    cdef long long effort_limit  # the effort at which presolve ends, whatever is left to do
    cdef long long next_poll  # the effort at which that limit and `should_stop` are next looked at
    cdef bint halted  # whether to make no more reductions
    cdef bint hopeless  # whether the problem looks infeasible or unbounded

    cdef int allocate(self, int row_count, int column_count) except -1 nogil
    cdef int load_matrix(self, int* start, int* index, double* value) except -1 nogil

    cdef bint allows(self, int rule) noexcept nogil
    cdef int proceeds(self) except -1 nogil
    cdef void give_up(self) noexcept nogil

    cdef void touch_row(self, int i) noexcept nogil
    cdef void touch_column(self, int j) noexcept nogil
    cdef void announce_row(self, int i) noexcept nogil
    cdef void announce_column(self, int j) noexcept nogil
    cdef int narrow(
        self, records.Line* line, double lower, double upper, double magnitude
    ) noexcept nogil
    cdef void shift_row(self, int i, double shift, double magnitude) noexcept nogil
    cdef void price_out(self, int i, double dual, double magnitude) noexcept nogil
    cdef records.Activity* activity(self, int i) noexcept nogil

    cdef void remove_row(self, int i, int rule) noexcept nogil
    cdef void remove_column(self, int j, int rule) noexcept nogil
    cdef int find(self, int i, int j) noexcept nogil
    cdef int add(self, int i, int j, double value) except -1 nogil
