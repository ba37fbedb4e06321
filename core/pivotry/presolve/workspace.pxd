cimport cython

from pivotry.memory cimport Arena
from pivotry.presolve cimport records


@cython.final
cdef class Workspace:
    cdef Arena arena
    cdef Arena stack_arena
    cdef records.Pool pool
    cdef records.Pool stack_pool
    cdef records.Step* last_step

    cdef int row_count
    cdef int column_count
    cdef records.Line* rows
    cdef records.Line* columns
    cdef records.Entry* column_entries
    cdef records.Activity* activities
    cdef double* cost_magnitudes
    cdef double constant
    cdef long long nonzeros
    cdef int lines_left

    cdef records.Queue short_rows
    cdef records.Queue changed_rows
    cdef records.Queue changed_columns
    cdef records.Queue deferred_rows
    cdef records.Queue deferred_columns

    cdef int rules
    cdef int* counts
    cdef object should_stop
    cdef long long effort
    cdef long long effort_limit
    cdef long long next_poll
    cdef bint halted
    cdef bint hopeless

    cdef int allocate(self, int row_count, int column_count) except -1 nogil
    cdef int load_matrix(self, int* start, int* index, double* value) except -1 nogil

    cdef bint allows(self, int rule) noexcept nogil
    cdef int proceeds(self) except -1 nogil
    cdef void give_up(self) noexcept nogil

    cdef void touch_row(self, int i) noexcept nogil
    cdef void touch_column(self, int j) noexcept nogil
    cdef void announce_row(self, int i) noexcept nogil
    cdef void announce_column(self, int j) noexcept nogil
    cdef int narrow(self, records.Line* line, double lower, double upper, double magnitude) noexcept nogil
    cdef void shift_row(self, int i, double shift, double magnitude) noexcept nogil
    cdef void price_out(self, int i, double dual, double magnitude) noexcept nogil
    cdef records.Activity* activity(self, int i) noexcept nogil

    cdef void remove_row(self, int i, int rule) noexcept nogil
    cdef void remove_column(self, int j, int rule) noexcept nogil
    cdef int find(self, int i, int j) noexcept nogil
    cdef int add(self, int i, int j, double value) except -1 nogil

    cdef records.Step* record(self, records.Undo undo, int i, int j, records.Line* line) except NULL nogil
    cdef int save_bounds(self, records.Step* step, records.Line* first, records.Line* second) except -1 nogil


cdef void* _take(Arena arena, records.Pool* pool, size_t size) except NULL nogil
