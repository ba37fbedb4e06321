"""The search of `rook`, on `ActiveMatrix.arrays`."""

from numba import njit


@njit(cache=True, inline="always")
def largest(values, start, end):
    size = 0.0
    for entry in range(start, end):
        size = max(size, abs(values[entry]))
    return size


@njit(cache=True)
def search(arrays, threshold, most_lines):
    """The pivot's row and column, or -1 for none, and the entries that were looked at."""
    columns, rows, (first_column, next_column), (first_row, next_row), floors = arrays
    column_start, column_end, row_at, column_values = columns
    row_start, row_end, column_at, row_values = rows
    best, row, column, searched, work = len(floors) ** 2, -1, -1, 0, 0
    for count in range(1, len(floors) + 1):
        j = first_column[count]
        while j >= 0:
            for entry in range(column_start[j], column_end[j]):
                i, size = row_at[entry], abs(column_values[entry])
                length = row_end[i] - row_start[i]
                if (count - 1) * (length - 1) < best and size >= floors[j]:
                    work += length
                    if size >= threshold * largest(row_values, row_start[i], row_end[i]):
                        best, row, column = (count - 1) * (length - 1), i, j
            work, searched = work + count, searched + 1
            # No line that is still to come is shorter than this one.
            if row >= 0 and (searched >= most_lines or best <= (count - 1) ** 2):
                return row, column, work
            j = next_column[j]
        i = first_row[count]
        while i >= 0:
            floor = threshold * largest(row_values, row_start[i], row_end[i])
            for entry in range(row_start[i], row_end[i]):
                j, size = column_at[entry], abs(row_values[entry])
                length = column_end[j] - column_start[j]
                if (count - 1) * (length - 1) < best and size >= max(floor, floors[j]):
                    best, row, column = (count - 1) * (length - 1), i, j
            work, searched = work + 2 * count, searched + 1
            if row >= 0 and (searched >= most_lines or best <= (count - 1) * count):
                return row, column, work
            i = next_row[i]
    return row, column, work
