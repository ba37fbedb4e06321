"""The pivot order of a factorization, and its first part: the pivots that need no arithmetic.

A column with one entry in the rows that have no pivot yet is the next column of U as it stands. A
row with one entry in such columns makes that column, over the entry, the next of L. Neither changes
another entry, and each may uncover more singletons. What is left is the *nucleus*. See Suhl and
Suhl, "Computing sparse LU factorizations for large-scale linear programming bases" (1990).
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memset
from cython.cimports.pivotry.lu.factors import Factors
from cython.cimports.pivotry.lu.lines import Lines
from cython.cimports.pivotry.lu.tolerances import min_pivot
from cython.cimports.pivotry.memory import Arena


class Ordering:
    """Pivot k, for k below `done`, is in row `row_at[k]` and basis position `position_at[k]`.

    Columns of U are written with ranks; those of L with rows, whose ranks come later.
    """

    def __init__(self, matrix: Lines, factors: Factors) -> None:
        size = factors.size
        self.arena = Arena()
        self.matrix = matrix
        self.factors = factors
        self.size = size
        self.done = 0
        self.rank = self.arena.ints(size)
        self.row_at = self.arena.ints(size)
        self.position_at = self.arena.ints(size)
        self.variable = self.arena.ints(size)
        self.position = self.arena.ints(size)
        self.columns = 0
        self.nonzeros = 0
        self.column_count = self.arena.ints(size)
        self.row_count = self.arena.ints(size)
        self.queue = self.arena.ints(size + 1)
        self.has_pivot = self.arena.flags(size)
        self.open_entries = Lines(0, False)
        self.pattern = Lines(size, False)

    def take_singletons(self, basic: cython.p_int) -> cython.int:
        """Start a factorization. Column singletons go first, since they leave L empty."""
        self.factors.reset()
        self.take_unit_columns(basic)
        self.factors.upper_columns.reserve(self.nonzeros - self.done)
        self.factors.upper_columns.empty(self.done)
        self.list_rows()
        self.take_column_singletons()
        self.factors.lower_columns.empty(self.done)
        return self.take_row_singletons()

    def take_unit_columns(self, basic: cython.p_int) -> cython.void:
        start, end = self.matrix.start, self.matrix.end
        index, value = self.matrix.index, self.matrix.value
        rank, pivots = self.rank, self.factors.pivots
        memset(rank, -1, self.size * cython.sizeof(cython.int))
        done = 0
        columns = 0
        nonzeros = 0
        for position in range(self.size):
            variable = basic[position]
            entry = start[variable]
            length = end[variable] - entry
            nonzeros += length
            if length == 1 and rank[index[entry]] < 0 and fabs(value[entry]) >= min_pivot():
                rank[index[entry]] = done
                self.row_at[done] = index[entry]
                self.position_at[done] = position
                pivots[done] = value[entry]
                done += 1
            else:
                self.variable[columns] = variable
                self.position[columns] = position
                columns += 1
        self.done, self.columns, self.nonzeros = done, columns, nonzeros

    def list_rows(self) -> cython.int:
        """Count and list, by row, the entries in rows and columns that have no pivot."""
        self.open_entries.reserve(2 * (self.nonzeros - self.done) + 2)
        start, end, index = self.matrix.start, self.matrix.end, self.matrix.index
        rank, row_count, pairs = self.rank, self.row_count, self.open_entries.index
        found: cython.Py_ssize_t = 0
        for column in range(self.columns):
            before = found
            for entry in range(start[self.variable[column]], end[self.variable[column]]):
                pairs[2 * found] = index[entry]
                pairs[2 * found + 1] = column
                found += rank[index[entry]] < 0
            self.column_count[column] = found - before
        memset(self.has_pivot, 0, cython.cast(cython.uint, self.columns))
        memset(row_count, 0, self.size * cython.sizeof(cython.int))
        for k in range(found):
            row_count[pairs[2 * k]] += 1
        self.pattern.lay_out(self.size, row_count, 0)
        row_end, row_index = self.pattern.end, self.pattern.index
        for k in range(found):
            row = pairs[2 * k]
            row_index[row_end[row]] = pairs[2 * k + 1]
            row_end[row] += 1
        return 0

    def take_column_singletons(self) -> cython.void:
        start, end = self.matrix.start, self.matrix.end
        index, value = self.matrix.index, self.matrix.value
        upper_index = self.factors.upper_columns.index
        upper_value = self.factors.upper_columns.value
        rank, count, queue, crossing = self.rank, self.column_count, self.queue, self.pattern.index
        queued: cython.int = 0
        for column in range(self.columns):
            queue[queued] = column
            queued += count[column] == 1
        head = 0
        while head < queued:
            column = queue[head]
            head += 1
            if count[column] != 1:
                continue
            tail: cython.Py_ssize_t = self.factors.upper_columns.used
            pivot = 0
            for entry in range(start[self.variable[column]], end[self.variable[column]]):
                k = rank[index[entry]]
                upper_index[tail] = k
                upper_value[tail] = value[entry]
                tail += k >= 0
                pivot = entry if k < 0 else pivot
            if fabs(value[pivot]) < min_pivot():
                continue
            row = index[pivot]
            self.factors.upper_columns.close(self.done, tail)
            self.record(row, column, value[pivot])
            for entry in range(self.pattern.start[row], self.pattern.end[row]):
                other = crossing[entry]
                count[other] -= 1
                queue[queued] = other
                queued += count[other] == 1

    def take_row_singletons(self) -> cython.int:
        """These change no other column, so they need no threshold."""
        if self.done == self.size:
            return 0
        self.factors.lower_columns.reserve(self.pattern.used)
        start, end = self.matrix.start, self.matrix.end
        index, value = self.matrix.index, self.matrix.value
        upper_index = self.factors.upper_columns.index
        upper_value = self.factors.upper_columns.value
        lower_index = self.factors.lower_columns.index
        lower_value = self.factors.lower_columns.value
        rank, count, queue = self.rank, self.row_count, self.queue
        queued: cython.int = 0
        for row in range(self.size):
            queue[queued] = row
            queued += (count[row] == 1) & (rank[row] < 0)
        head = 0
        while head < queued:
            row = queue[head]
            head += 1
            if count[row] != 1:
                continue
            entry = self.pattern.start[row]
            while self.has_pivot[self.pattern.index[entry]]:
                entry += 1
            column = self.pattern.index[entry]
            variable = self.variable[column]
            pivot = value[self.matrix.find(variable, row)]
            if fabs(pivot) < min_pivot():
                continue
            upper_tail = self.factors.upper_columns.used
            lower_tail = self.factors.lower_columns.used
            for entry in range(start[variable], end[variable]):
                other = index[entry]
                if rank[other] >= 0:
                    upper_index[upper_tail] = rank[other]
                    upper_value[upper_tail] = value[entry]
                    upper_tail += 1
                elif other != row:
                    lower_index[lower_tail] = other
                    lower_value[lower_tail] = value[entry] / pivot
                    lower_tail += 1
                    count[other] -= 1
                    queue[queued] = other
                    queued += count[other] == 1
            self.factors.upper_columns.close(self.done, upper_tail)
            self.factors.lower_columns.close(self.done, lower_tail)
            self.record(row, column, pivot)
        return 0

    def record(self, row: cython.int, column: cython.int, pivot: cython.double) -> cython.void:
        """Make this the next pivot. The caller writes its columns of L and U."""
        k = self.done
        self.rank[row] = k
        self.row_at[k] = row
        self.position_at[k] = self.position[column]
        self.factors.pivots[k] = pivot
        self.has_pivot[column] = True
        self.done = k + 1
