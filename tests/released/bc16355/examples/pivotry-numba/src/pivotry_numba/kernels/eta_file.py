"""The loops of `eta-file`.

Each argument adds to the cost of a call, so all the integers are in one `table` of four rows.
Eta t has its pivot in `pivots[t]`, and the entries `start[t]:start[t + 1]` of `rows` and `values`,
pivot first. `marks` holds where the etas of L and U begin, where the updates begin, and their end.
"""

from numba import njit

# The counted work of starting on an eta, as the engine counts it for a line of L or U.
LINE_WORK = 10


@njit(cache=True, inline="always")
def parts(table):
    """marks, pivots, start, rows"""
    return table[0], table[1], table[2], table[3]


@njit(cache=True)
def write_factors(table, values, factors):
    """Write the etas of U' and L', then those of L and U. Return the number of entries."""
    marks, pivots, start, rows = parts(table)
    lower_columns, lower_rows, upper_columns, upper_rows, diagonal = factors
    size, etas, tail = len(diagonal), 0, 0
    start[0] = 0
    for stage, lines in enumerate((upper_rows, lower_rows, lower_columns, upper_columns)):
        first, last, indices, entries = lines
        is_upper, ascending = stage in (0, 3), stage in (0, 2)
        for step in range(size):
            k = step if ascending else size - 1 - step
            pivot = diagonal[k] if is_upper else 1.0
            if pivot != 1.0 or first[k] < last[k]:
                pivots[etas], rows[tail], values[tail] = k, k, pivot
                tail += 1
                for entry in range(first[k], last[k]):
                    rows[tail], values[tail] = indices[entry], entries[entry]
                    tail += 1
                etas += 1
                start[etas] = tail
        if stage == 1:
            marks[0] = etas
    marks[1] = marks[2] = etas
    return tail


@njit(cache=True, inline="always")
def sweep(table, values, first, last, x):
    """Solve with the etas `first:last` in turn, and return the work."""
    _, pivots, start, rows = parts(table)
    work = (last - first) // 2
    for t in range(first, last):
        if x[pivots[t]] != 0.0:
            step = x[pivots[t]] / values[start[t]]
            for entry in range(start[t] + 1, start[t + 1]):
                x[rows[entry]] -= step * values[entry]
            x[pivots[t]] = step
            work += LINE_WORK + start[t + 1] - start[t]
    return work


@njit(cache=True, error_model="numpy")
def forward(table, values, x):
    """Solve with L, U and the updates."""
    marks = table[0]
    return sweep(table, values, marks[0], marks[2], x)


@njit(cache=True, error_model="numpy", fastmath={"reassoc"})
def backward(table, values, y):
    """Solve with the transposes of the updates, last first, and then with U' and L'."""
    marks, pivots, start, rows = parts(table)
    first, last = marks[1], marks[2]
    for t in range(last - 1, first - 1, -1):
        total = y[pivots[t]]
        for entry in range(start[t] + 1, start[t + 1]):
            total -= values[entry] * y[rows[entry]]
        y[pivots[t]] = total / values[start[t]]
    work = LINE_WORK * (last - first) + start[last] - start[first]
    return work + sweep(table, values, 0, marks[0], y)


@njit(cache=True)
def append(table, values, position, column):
    """Write one more eta, and return the number of its entries."""
    marks, pivots, start, rows = parts(table)
    t = marks[2]
    tail = start[t]
    pivots[t], rows[tail], values[tail] = position, position, column[position]
    tail += 1
    for i in range(len(column)):
        if column[i] != 0.0 and i != position:
            rows[tail], values[tail] = i, column[i]
            tail += 1
    start[t + 1], marks[2] = tail, t + 1
    return tail - start[t]
