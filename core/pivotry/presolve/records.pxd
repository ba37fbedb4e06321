# The plain data that the reductions share, and the few helpers on it that must be inline.
from libc.math cimport INFINITY, fabs

from pivotry.model.codes cimport AT_LOWER, AT_UPPER


# The reductions. Each has a name in presolve.py, a bit in a set of rules, and a count.
cdef enum:
    EMPTY_ROWS
    SINGLETON_ROWS
    REDUNDANT_ROWS
    FORCING_ROWS
    FIXED_COLUMNS
    DUAL_FIXING
    FORCING_COLUMNS
    FREE_SINGLETONS
    DOUBLETON_EQUATIONS
    TIGHT_DOUBLETONS
    SUBSTITUTION
    DOMINATED_COLUMNS
    IMPLIED_ROWS
    PARALLEL_ROWS
    PARALLEL_COLUMNS
    SLACK_COLUMNS
    DEPENDENT_EQUATIONS
    BOUND_STRENGTHENING
    DUALIZATION
    RULE_COUNT
    # The passes over the whole matrix that take turns.
    FIRST_PASS = TIGHT_DOUBLETONS
    LAST_PASS = PARALLEL_COLUMNS

cdef enum:
    # Joins AT_LOWER and AT_UPPER in a set of moved bounds, when the two have met.
    MET = 4
    # A line is read again after one change for this many entries, so dense lines cost linear time.
    ENTRIES_PER_CHANGE = 32
    # A search only compares indices, so this many of its steps count as one visit of an entry.
    COMPARISONS_PER_VISIT = 4
    # Longer lines are not searched for the proof that an inequality is tight.
    LONGEST_SEARCH = 32


# A nonzero, which is held by its row and by its column.
cdef struct Entry:
    int index  # the line that crosses here
    int twin  # the place of the other copy, in that line
    double value  # never zero

# A row or a column, with its entries in no order.
cdef struct Line:
    Entry* entries  # `size` of them
    double lower  # of the column's value or the row's activity
    double upper  # likewise
    double magnitude  # of the terms that were summed into the bounds
    double cost  # of a column
    int size  # 0 once the line is removed
    int capacity  # how many entries fit before they must move
    int changes  # since the line was last read
    int fingerprint  # for finding parallel lines, or 0 after a change
    char removed  # whether a reduction has taken it out
    char untried  # of a column: it or a row's activity changed since substitution last failed
    char announced  # of a column: no row has measured its activity since the bounds last moved

# One end of the range of a sum.
cdef struct Extreme:
    double total  # of the finite terms
    double magnitude  # the size of those terms, which bounds the error of the total
    int infinite  # how many other terms there are

# The range of a sum whose variables are within their bounds.
cdef struct Activity:
    Extreme least  # the lower end
    Extreme most  # the upper end

# First in, first out, and each index at most once.
cdef struct Queue:
    int* items  # a ring of `capacity` places
    signed char* waiting  # by index: whether it is in the ring
    int head  # the place of the oldest item
    int size  # how many are waiting
    int capacity  # also the bound on the indices

# A vertex on its way back. Until it is restored, a row is basic, and its dual or a column's x is 0.
cdef struct Solution:
    double* x  # by column
    double* duals  # by row
    double* reduced_costs  # by column
    signed char* column_status  # as in model/codes.pxd
    signed char* row_status  # likewise
    double activity  # of the row whose slack columns are being restored
    int blocking_row  # of the forcing column that is being restored

# Those of a line as they were, or those that are implied for a dual.
cdef struct Bounds:
    double lower  # may be minus infinity
    double upper  # may be infinity

# A bound that a row implies for a column.
cdef struct Limit:
    double value  # the bound
    double magnitude  # of the terms that were summed into it
    int row  # the one that implies it, or -1 for the column's own bound

cdef struct Record

ctypedef Record* p_Record
ctypedef Solution* p_Solution
ctypedef void (*Undo)(Record*, Solution*) noexcept nogil

# One record of the postsolve stack. Each `undo` reads only the fields that its reduction set.
cdef struct Record:
    Undo undo  # takes a vertex from after the reduction to before it
    Record* previous  # the record to undo next, or NULL
    Entry* entries  # a copy of one line
    Bounds* bounds  # those of two lines, if they were saved
    double pivot  # the entry at `row` and `column`, or the factor between two lines
    double value  # a fixed column's value, or a row's bound
    double cost  # the column's, before the reduction
    int row  # or -1; for parallel columns, the one that was removed
    int column  # or -1; for parallel rows, the one that was removed
    int side  # a status, or a set of moved bounds
    int size  # of `entries`

# A variable's share of a sum that was split.
cdef struct Share:
    double value  # of the variable
    int status  # its place in the basis, as in model/codes.pxd


# The helpers below run for each entry or each change of a line, in several modules. A call between
# modules costs about ten instructions, and calling these would add 30% to those of presolve.
# What runs once for each reduction belongs in a .py file.


cdef inline bint is_finite(double value) noexcept nogil:
    return fabs(value) < INFINITY


cdef inline double larger(double first, double second) noexcept nogil:
    return first if first > second else second


cdef inline bint is_equation(Line* row) noexcept nogil:
    return row.lower == row.upper


cdef inline bint is_due(Line* line) noexcept nogil:
    """Whether a line has changed enough to be read again."""
    return line.changes > (line.size - 1) // ENTRIES_PER_CHANGE or line.size == 0


cdef inline int opposite(int side) noexcept nogil:
    return AT_LOWER + AT_UPPER - side


cdef inline int side_times(int side, double factor) noexcept nogil:
    """The side at which `factor * t` is, when `t` is at `side`."""
    return side if factor > 0 else opposite(side)


cdef inline double bound_at(Line* line, int side) noexcept nogil:
    return line.lower if side == AT_LOWER else line.upper


cdef inline void add_term(Extreme* end, double term, double magnitude) noexcept nogil:
    """The signs of the entries decide which terms are infinite, so a branch would be a guess."""
    cdef bint finite = is_finite(term)
    end.total += term if finite else 0.0
    end.magnitude += fabs(term) + magnitude if finite else 0.0
    end.infinite += not finite


cdef inline void clear_activity(Activity* activity) noexcept nogil:
    activity.least.total = activity.least.magnitude = 0
    activity.least.infinite = 0
    activity.most = activity.least


cdef inline void push(Queue* queue, int index) noexcept nogil:
    cdef Py_ssize_t tail = <Py_ssize_t>queue.head + queue.size
    if not queue.waiting[index]:
        queue.waiting[index] = True
        queue.items[tail if tail < queue.capacity else tail - queue.capacity] = index
        queue.size += 1


cdef inline int pop(Queue* queue) noexcept nogil:
    cdef int index = queue.items[queue.head]
    queue.head = queue.head + 1 if queue.head + 1 < queue.capacity else 0
    queue.size -= 1
    queue.waiting[index] = False
    return index
