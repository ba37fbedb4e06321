"""Gaussian elimination on the nucleus, one given pivot at a time.

With the pivot a[p, q], the multipliers a[i, q] / a[p, q] are the next column of L, row p is the
next row of U, and each other a[i, j] loses its row's multiplier times a[p, j]. An entry may be the
pivot if it is at least `threshold` times the largest in its column. Values are kept by column and
only the pattern by row. See Suhl and Suhl, "Computing sparse LU factorizations for large-scale
linear programming bases" (1990).
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memset
from cython.cimports.pivotry.lu.active import ActiveMatrix
from cython.cimports.pivotry.lu.count_lists import link, unlink
from cython.cimports.pivotry.lu.lines import Lines
from cython.cimports.pivotry.lu.singletons import Ordering
from cython.cimports.pivotry.lu.tolerances import cancellation, min_pivot
from cython.cimports.pivotry.memory import Arena

# Room left in each line for fill, which spares most lines a move.
SPARE = cython.declare(cython.int, 4)
# The counted work of a step: for its pivot, for each row and column that it changes, and for each
# entry of such a column. Policies weigh it against that of the solves, in the units of work.pxd.
PIVOT_WORK = cython.declare(cython.int, 40)
ROW_WORK = cython.declare(cython.int, 15)
COLUMN_WORK = cython.declare(cython.int, 20)
ENTRY_WORK = cython.declare(cython.int, 2)


class Elimination:
    """Keeps the active submatrix, in a compact numbering of its own, and writes L and U."""

    def __init__(self, ordering: Ordering, has_lists: cython.bint) -> None:
        size = ordering.size
        self.arena = Arena()
        self.ordering = ordering
        self.active = ActiveMatrix(size)
        self.active.has_lists = has_lists
        self.upper = Lines(size)
        self.basis_row = self.arena.ints(size + 1)
        self.basis_column = self.arena.ints(size + 1)
        self.local_row = self.arena.ints(size)
        self.multiplier = self.arena.doubles(size)
        self.seen = self.arena.ints(size)
        self.stamp = 0
        self.pivot_rows = self.arena.ints(size)
        self.pivot_columns = self.arena.ints(size)

    def load(self) -> cython.int:
        """Gather what the singletons left."""
        size: cython.int = 0
        for row in range(self.ordering.size):
            self.basis_row[size] = row
            self.local_row[row] = size
            size += self.ordering.rank[row] < 0
        size = 0
        for column in range(self.ordering.columns):
            self.basis_column[size] = column
            size += not self.ordering.has_pivot[column]
        self.active.size = size
        self.active.remaining = size
        self.active.has_row_values = False
        row_count, column_count = self.active.row_count, self.active.column_count
        for k in range(size):
            row_count[k] = self.ordering.row_count[self.basis_row[k]]
            column_count[k] = self.ordering.column_count[self.basis_column[k]]
            variable = self.ordering.variable[self.basis_column[k]]
            length = self.ordering.matrix.end[variable] - self.ordering.matrix.start[variable]
            self.upper.limit[k] = length
        self.active.rows.lay_out(size, row_count, SPARE)
        self.active.columns.lay_out(size, column_count, SPARE)
        self.upper.lay_out(size, self.upper.limit, 1)
        self.load_columns()
        memset(self.seen, 0, size * cython.sizeof(cython.int))
        memset(self.multiplier, 0, size * cython.sizeof(cython.double))
        self.stamp = 0
        if self.active.has_lists:
            memset(self.active.row_lists.first, -1, (size + 2) * cython.sizeof(cython.int))
            memset(self.active.column_lists.first, -1, (size + 2) * cython.sizeof(cython.int))
            for k in range(size):
                link(self.active.row_lists, k, row_count[k])
                link(self.active.column_lists, k, column_count[k])
        return 0

    def load_columns(self) -> cython.int:
        start, end = self.ordering.matrix.start, self.ordering.matrix.end
        index, value = self.ordering.matrix.index, self.ordering.matrix.value
        active_index, active_value = self.active.columns.index, self.active.columns.value
        row_end, row_index = self.active.rows.end, self.active.rows.index
        upper_index, upper_value, rank = self.upper.index, self.upper.value, self.ordering.rank
        self.active.nonzeros = 0
        for column in range(self.active.size):
            variable = self.ordering.variable[self.basis_column[column]]
            first = self.active.columns.start[column]
            tail: cython.int = first
            upper_tail: cython.int = self.upper.start[column]
            for entry in range(start[variable], end[variable]):
                k = rank[index[entry]]
                active_index[tail] = self.local_row[index[entry]]
                active_value[tail] = value[entry]
                tail += k < 0
                upper_index[upper_tail] = k
                upper_value[upper_tail] = value[entry]
                upper_tail += k >= 0
            self.active.columns.end[column] = tail
            self.upper.end[column] = upper_tail
            largest = 0.0
            for entry in range(first, tail):
                row = active_index[entry]
                row_index[row_end[row]] = column
                row_end[row] += 1
                largest = max(largest, fabs(active_value[entry]))
            self.active.floor[column] = max(self.active.threshold * largest, min_pivot())
            self.active.nonzeros += tail - first
        return 0

    def eliminate(self, row: cython.int, column: cython.int, entry: cython.int) -> cython.int:
        """Pivot on an entry of `active.columns`."""
        row_count, column_count = self.active.row_count, self.active.column_count
        has_lists = self.active.has_lists
        pivot = self.active.columns.value[entry]
        if has_lists:
            unlink(self.active.row_lists, row, row_count[row])
            unlink(self.active.column_lists, column, column_count[column])
        self.active.nonzeros -= column_count[column]
        self.active.columns.remove_at(column, entry)
        rows = self.take_multipliers(column, pivot)
        columns: cython.int = 0
        for entry in range(self.active.rows.start[row], self.active.rows.end[row]):
            self.pivot_columns[columns] = self.active.rows.index[entry]
            columns += self.active.rows.index[entry] != column
        for k in range(columns):
            other = self.pivot_columns[k]
            self.update_column(other, row, rows)
            count = self.active.columns.end[other] - self.active.columns.start[other]
            if has_lists:
                unlink(self.active.column_lists, other, column_count[other])
                link(self.active.column_lists, other, count)
            self.active.nonzeros += count - column_count[other]
            self.active.work += COLUMN_WORK + ENTRY_WORK * count + rows
            column_count[other] = count
        for k in range(rows):
            other = self.pivot_rows[k]
            self.multiplier[other] = 0.0
            count = self.active.rows.end[other] - self.active.rows.start[other]
            if has_lists:
                unlink(self.active.row_lists, other, row_count[other])
                link(self.active.row_lists, other, count)
            row_count[other] = count
        self.active.work += PIVOT_WORK + ROW_WORK * rows
        if self.active.has_row_values:
            self.renew_row_values(row, column, rows, columns)
        return self.finish_column(row, column, pivot)

    def take_multipliers(self, column: cython.int, pivot: cython.double) -> cython.int:
        """Move the rest of the pivot column into L, and return the number of its rows."""
        first = self.active.columns.start[column]
        rows = self.active.columns.end[column] - first
        self.ordering.factors.lower_columns.reserve(rows)
        tail = self.ordering.factors.lower_columns.used
        lower_index = self.ordering.factors.lower_columns.index + tail
        lower_value = self.ordering.factors.lower_columns.value + tail
        index, value = self.active.columns.index + first, self.active.columns.value + first
        row_index, row_end = self.active.rows.index, self.active.rows.end
        for k in range(rows):
            row = index[k]
            self.pivot_rows[k] = row
            self.multiplier[row] = value[k] / pivot
            lower_index[k] = self.basis_row[row]
            lower_value[k] = self.multiplier[row]
            entry = self.active.rows.start[row]
            while row_index[entry] != column:
                entry += 1
            row_end[row] -= 1
            row_index[entry] = row_index[row_end[row]]
        self.ordering.factors.lower_columns.close(self.ordering.done, tail + rows)
        return rows

    def update_column(self, column: cython.int, row: cython.int, rows: cython.int) -> cython.int:
        """Move a column's entry in the pivot row into U, and subtract that multiple of L's."""
        index, value = self.active.columns.index, self.active.columns.value
        multiplier, seen = self.multiplier, self.seen
        first, tail = self.active.columns.start[column], self.active.columns.end[column] - 1
        entry = first
        while index[entry] != row:
            entry += 1
        factor = value[entry]
        index[entry], value[entry] = index[tail], value[tail]
        self.active.columns.end[column] = tail
        self.upper.append(column, self.ordering.done, factor)

        self.stamp += 1
        stamp = self.stamp
        missing: cython.int = rows
        largest = 0.0
        smallest: cython.double = INFINITY
        for entry in range(first, tail):
            other = index[entry]
            result = value[entry] - factor * multiplier[other]
            value[entry] = result
            seen[other] = stamp
            missing -= multiplier[other] != 0.0
            largest = max(largest, fabs(result))
            smallest = min(smallest, fabs(result))
        if smallest <= cancellation():
            self.drop_cancelled(column)
        if missing:
            if self.active.columns.end[column] + missing >= self.active.columns.limit[column]:
                self.active.columns.widen(column, missing + 1)
                index, value = self.active.columns.index, self.active.columns.value
            first = self.active.columns.end[column]
            filled: cython.int = first
            for k in range(rows):
                other = self.pivot_rows[k]
                index[filled] = other
                filled += seen[other] != stamp
            self.active.columns.end[column] = filled
            row_end, row_limit = self.active.rows.end, self.active.rows.limit
            for entry in range(first, filled):
                other = index[entry]
                value[entry] = -factor * multiplier[other]
                largest = max(largest, fabs(value[entry]))
                if row_end[other] == row_limit[other]:
                    self.active.rows.widen(other, 1)
                self.active.rows.index[row_end[other]] = column
                row_end[other] += 1
        self.active.floor[column] = max(self.active.threshold * largest, min_pivot())
        return 0

    def renew_row_values(
        self, row: cython.int, column: cython.int, rows: cython.int, columns: cython.int
    ) -> cython.int:
        """Take the entries that a step has changed out of their rows, and copy them in again."""
        seen = self.seen
        start, end = self.active.valued_rows.start, self.active.valued_rows.end
        index, value = self.active.valued_rows.index, self.active.valued_rows.value
        end[row] = start[row]
        self.stamp += 1  # For a moment `seen` marks columns.
        seen[column] = self.stamp
        for k in range(columns):
            seen[self.pivot_columns[k]] = self.stamp
        for k in range(rows):
            other = self.pivot_rows[k]
            tail: cython.int = start[other]
            for entry in range(start[other], end[other]):
                index[tail], value[tail] = index[entry], value[entry]
                tail += seen[index[entry]] != self.stamp
            end[other] = tail
        self.stamp += 1
        for k in range(rows):
            seen[self.pivot_rows[k]] = self.stamp
        index, value = self.active.columns.index, self.active.columns.value
        for k in range(columns):
            other = self.pivot_columns[k]
            for entry in range(self.active.columns.start[other], self.active.columns.end[other]):
                if seen[index[entry]] == self.stamp:
                    self.active.valued_rows.append(index[entry], other, value[entry])
        return 0

    def drop_cancelled(self, column: cython.int) -> cython.void:
        index, value = self.active.columns.index, self.active.columns.value
        for entry in range(
            self.active.columns.end[column] - 1, self.active.columns.start[column] - 1, -1
        ):
            row = index[entry]
            # Only the rows of this step have their counts renewed.
            if fabs(value[entry]) <= cancellation() and self.multiplier[row] != 0.0:
                self.active.rows.remove_at(row, self.active.rows.find(row, column))
                self.active.columns.remove_at(column, entry)

    def finish_column(
        self, row: cython.int, column: cython.int, pivot: cython.double
    ) -> cython.int:
        """Write the pivot column's part of U, and retire the pivot's row and column."""
        first, last = self.upper.start[column], self.upper.end[column]
        self.ordering.factors.upper_columns.reserve(last - first)
        index = self.ordering.factors.upper_columns.index
        value = self.ordering.factors.upper_columns.value
        tail: cython.Py_ssize_t = self.ordering.factors.upper_columns.used
        for entry in range(first, last):
            index[tail] = self.upper.index[entry]
            value[tail] = self.upper.value[entry]
            tail += 1
        self.ordering.factors.upper_columns.close(self.ordering.done, tail)
        self.ordering.record(self.basis_row[row], self.basis_column[column], pivot)
        self.active.columns.end[column] = self.active.columns.start[column]
        self.active.rows.end[row] = self.active.rows.start[row]
        self.active.row_count[row] = 0
        self.active.column_count[column] = 0
        self.active.remaining -= 1
        return 0
