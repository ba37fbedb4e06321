# The plain data that the reductions share, and helpers too small to be worth a call.
from libc.math cimport INFINITY, fabs

from pivotry.model.codes cimport AT_LOWER, AT_UPPER, BASIC, FREE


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
    DOMINATED_COLUMNS
    SUBSTITUTION
    IMPLIED_ROWS
    PARALLEL_ROWS
    PARALLEL_COLUMNS
    SLACK_COLUMNS
    DEPENDENT_EQUATIONS
    RULE_COUNT
    # The passes over the whole matrix that take turns.
    FIRST_PASS = DOMINATED_COLUMNS
    LAST_PASS = PARALLEL_COLUMNS

cdef enum:
    # Joins AT_LOWER and AT_UPPER in a set of moved bounds, when the two have met.
    MET = 4
    # A line is read again after one change for this many entries, so dense lines cost linear time.
    ENTRIES_PER_CHANGE = 32


# A nonzero is held by its row and by its column. `twin` is its place in the other of the two.
cdef struct Entry:
    int index
    int twin
    double value

# A row or a column, with its entries in no order.
cdef struct Line:
    Entry* entries
    double lower
    double upper
    double magnitude  # of the terms that were summed into the bounds
    double cost  # of a column
    int size
    int capacity
    int changes  # since the line was last read
    int fingerprint  # for finding parallel lines, or 0 after a change
    char removed
    char untried  # of a column: it or a row's activity changed since substitution last failed
    char announced  # of a column: no row has measured its activity since the bounds last moved

# One end of the range of a sum: its finite terms, and how many others there are.
cdef struct Extreme:
    double total
    double magnitude
    int infinite

cdef struct Activity:
    Extreme least
    Extreme most

# First in, first out, and each index at most once.
cdef struct Queue:
    int* items
    signed char* waiting
    int head
    int size
    int capacity

# The unused end of a block that is handed out in pieces.
cdef struct Pool:
    char* free
    size_t left
    size_t block_size

# A vertex on its way back. Until it is restored, a row is basic, and its dual or a column's x is 0.
cdef struct Solution:
    double* x
    double* duals
    double* reduced_costs
    signed char* column_status
    signed char* row_status
    double activity  # of the row whose slack columns are being restored
    int blocking_row  # of the forcing column that is being restored

cdef struct Bounds:
    double lower
    double upper

# A bound that a row implies for a column.
cdef struct Limit:
    double value
    double magnitude
    int row

cdef struct Step

ctypedef void (*Undo)(Step*, Solution*) noexcept nogil

# One record of the postsolve stack. Each `undo` reads only the fields that its reduction set.
cdef struct Step:
    Undo undo
    Step* previous
    Entry* entries
    Bounds* bounds
    double pivot
    double value
    double cost
    int row
    int column
    int side
    int size

# A variable's share of a sum that was split.
cdef struct Share:
    double value
    int status


cdef inline double rounding(double magnitude) noexcept nogil:
    """The error to expect in a sum of terms of this total size: some fifty roundings."""
    return 1e-14 * magnitude


cdef inline double cancel(double first, double second) noexcept nogil:
    """The sum, or zero if all but the last digits cancel. The terms' own errors are unknown."""
    cdef double total = first + second
    return 0.0 if fabs(total) < 1e-12 * fabs(first) else total


cdef inline bint is_violated(double excess, double error) noexcept nogil:
    """Whether the excess is real. A smaller one is left for the simplex method to judge."""
    return excess > error + 1e-8


cdef inline bint is_nonnegative(double gap, double error) noexcept nogil:
    """A tie counts, unless it could hide more than the simplex method's tolerance."""
    return gap >= (-error if error < 1e-7 else error)


cdef inline bint is_finite(double value) noexcept nogil:
    return fabs(value) < INFINITY


cdef inline double larger(double first, double second) noexcept nogil:
    return first if first > second else second


cdef inline bint is_equation(Line* row) noexcept nogil:
    return row.lower == row.upper


cdef inline bint is_due(Line* line) noexcept nogil:
    return line.changes > (line.size - 1) // ENTRIES_PER_CHANGE or line.size == 0


cdef inline int opposite(int side) noexcept nogil:
    return AT_LOWER + AT_UPPER - side


cdef inline int side_times(int side, double factor) noexcept nogil:
    """The side at which `factor * t` is, when `t` is at `side`."""
    return side if factor > 0 else opposite(side)


cdef inline int side_of_dual(double dual) noexcept nogil:
    return AT_LOWER if dual >= 0 else AT_UPPER


cdef inline double bound_at(Line* line, int side) noexcept nogil:
    return line.lower if side == AT_LOWER else line.upper


cdef inline int resting_side(double lower, double upper) noexcept nogil:
    """Where a nonbasic variable with no preference goes: to its bound nearest zero."""
    if fabs(upper) < fabs(lower):
        return AT_UPPER
    return AT_LOWER if lower > -INFINITY else FREE


cdef inline double resting_value(Line* line) noexcept nogil:
    cdef int side = resting_side(line.lower, line.upper)
    return 0.0 if side == FREE else bound_at(line, side)


cdef inline int moved_side(signed char* status, double dual, int moved) noexcept nogil:
    """The side at which a variable rests, if that bound is among the `moved` ones, or else 0."""
    if status[0] == BASIC or status[0] == FREE:
        return 0
    if moved & MET:
        status[0] = side_of_dual(dual) if dual != 0 or moved & AT_UPPER else AT_UPPER
    return status[0] & moved


cdef inline void add_term(Extreme* end, double factor, double bound, double magnitude) noexcept nogil:
    if is_finite(bound):
        end.total += factor * bound
        end.magnitude += fabs(factor) * (fabs(bound) + magnitude)
    else:
        end.infinite += 1


cdef inline void clear_activity(Activity* activity) noexcept nogil:
    activity.least.total = activity.least.magnitude = 0
    activity.least.infinite = 0
    activity.most = activity.least


cdef inline double dot(Step* step, double* vector) noexcept nogil:
    cdef double total = 0
    cdef int k
    for k in range(step.size):
        total += step.entries[k].value * vector[step.entries[k].index]
    return total


cdef inline void link(Line* row, Line* column, int i, int j, double value) noexcept nogil:
    """Append an entry to two lines that have room for it."""
    cdef Entry* in_row = row.entries + row.size
    cdef Entry* in_column = column.entries + column.size
    in_row.index, in_row.twin, in_row.value = j, column.size, value
    in_column.index, in_column.twin, in_column.value = i, row.size, value
    row.size += 1
    column.size += 1


cdef inline void put(Line* line, int place, Entry entry, Line* crossing) noexcept nogil:
    """Move an entry within its line. `crossing` holds the lines of the other direction."""
    line.entries[place] = entry
    crossing[entry.index].entries[entry.twin].twin = place


cdef inline void unlink(Line* line, int place, Line* crossing) noexcept nogil:
    """Delete one of the two copies of an entry."""
    line.size -= 1
    if place != line.size:
        put(line, place, line.entries[line.size], crossing)


cdef inline void swap(Line* line, int first, int second, Line* crossing) noexcept nogil:
    cdef Entry entry = line.entries[first]
    put(line, first, line.entries[second], crossing)
    put(line, second, entry, crossing)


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
