"""The loops of `eta-file`. Eta t has the entries `start[t]:start[t + 1]`, with its pivot first."""

from numba import njit

# The counted work of starting on an eta, as the engine counts it for a line of L or U.
LINE_WORK = 10


@njit(cache=True)
def write_factors(start, rows, values, factors):
    """Write the etas of U' and L', then those of L and U. Return where each pair ends."""
    lower_columns, lower_rows, upper_columns, upper_rows, diagonal = factors
    size, etas, tail, halfway = len(diagonal), 0, 0, 0
    start[0] = 0
    for stage, lines in enumerate((upper_rows, lower_rows, lower_columns, upper_columns)):
        first, last, indices, entries = lines
        is_upper, ascending = stage in (0, 3), stage in (0, 2)
        for step in range(size):
            k = step if ascending else size - 1 - step
            pivot = diagonal[k] if is_upper else 1.0
            if pivot != 1.0 or first[k] < last[k]:
                rows[tail], values[tail] = k, pivot
                tail += 1
                for entry in range(first[k], last[k]):
                    rows[tail], values[tail] = indices[entry], entries[entry]
                    tail += 1
                etas += 1
                start[etas] = tail
        if stage == 1:
            halfway = etas
    return halfway, etas


@njit(cache=True)
def forward(start, rows, values, first, last, x):
    """Solve with the etas `first:last` in turn, and return the work."""
    work = (last - first) // 2
    for head in range(first, last):
        pivot = start[head]
        if x[rows[pivot]] != 0.0:
            step = x[rows[pivot]] / values[pivot]
            for entry in range(pivot, start[head + 1]):
                x[rows[entry]] -= step * values[entry]
            x[rows[pivot]] = step
            work += LINE_WORK + start[head + 1] - pivot
    return work


@njit(cache=True, fastmath={"reassoc"})
def backward(start, rows, values, factors_at, updates_at, last, y):
    """Solve with the transposes of the updates, last first, and then with U' and L'."""
    for t in range(last - 1, updates_at - 1, -1):
        pivot = start[t]
        total, y[rows[pivot]] = y[rows[pivot]], 0.0
        for entry in range(pivot, start[t + 1]):
            total -= values[entry] * y[rows[entry]]
        y[rows[pivot]] = total / values[pivot]
    work = LINE_WORK * (last - updates_at) + start[last] - start[updates_at]
    return work + forward(start, rows, values, 0, factors_at, y)


@njit(cache=True)
def append(start, rows, values, etas, position, column):
    """Write one more eta, and return the number of its entries."""
    tail = start[etas]
    rows[tail], values[tail] = position, column[position]
    tail += 1
    for i in range(len(column)):
        rows[tail], values[tail] = i, column[i]
        tail += (column[i] != 0.0) & (i != position)
    start[etas + 1] = tail
    return tail - start[etas]
