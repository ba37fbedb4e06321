# cython: embedsignature=True, embedsignature.format=clinic
"""The active submatrix of an elimination, as a pivot search sees it."""

from __future__ import annotations

import cython
import numpy as np
from cython.cimports.pivotry.lu.lines import Lines
from cython.cimports.pivotry.memory import (
    Arena,
    copy_doubles,
    copy_ints,
    doubles_of,
    view_doubles,
    view_ints,
)

from pivotry.lu.arrays import ActiveArrays, ListArrays
from pivotry.model.arrays import Floats, Ints

# Room left for fill in each row with values, which spares most of them a move.
SPARE_IN_ROW = cython.declare(cython.int, 4)


class CountLists:
    """Lines in doubly linked lists: `first[count]`, then `next[line]`, until -1."""

    def __init__(self, room: cython.int) -> None:
        self.arena = Arena()
        self.first = self.arena.ints(room + 2)
        self.next = self.arena.ints(room)
        # previous[-1] is a spare place, which saves a test at the end of a list.
        self.previous = self.arena.ints(room + 1) + 1

    def view(self, lines: cython.int) -> ListArrays:
        first = view_ints(self.arena, self.first, lines + 1)
        return first, view_ints(self.arena, self.next, lines)


class ActiveMatrix:
    """ActiveMatrix(room)\n--\n
    What is left to eliminate of the nucleus: the basis without its singletons.

    Rows and columns keep their numbers, below `size`, through one factorization; `remaining` of
    each have no pivot yet, and the others have a count of zero. An entry may be the pivot if its
    magnitude is at least its column's floor. A search adds the entries that it looked at to `work`.

    In compiled code, `columns` holds values and `rows` only the pattern. Values by row make an
    elimination dearer, so they are kept only for a search that asks for them.
    """

    def __init__(self, room: cython.int) -> None:
        if _is_initialized(self):
            raise TypeError("an active matrix cannot be initialized twice")
        self.arena = Arena()
        self.size = 0
        self.remaining = 0
        self.nonzeros = 0
        self.threshold = 0.0
        self.work = 0.0
        self.columns = Lines(room)
        self.rows = Lines(room, False)
        self.column_count = self.arena.ints(room)
        self.row_count = self.arena.ints(room)
        self.floor = self.arena.doubles(room)
        self.has_lists = False
        self.column_lists = CountLists(room)
        self.row_lists = CountLists(room)
        self.has_row_values = False
        self.valued_rows: Lines = cython.cast(Lines, None)
        self.views: ActiveArrays | None = None
        self.viewed_capacity = self.viewed_size = 0

    @property
    def arrays(self) -> ActiveArrays:
        """Read-only views: columns, rows, their lists by count, and floors. Ask at each pivot.

        Those of an earlier pivot stay readable, but may no longer agree with one another.
        """
        self.keep_row_values()
        capacity = self.columns.capacity + self.valued_rows.capacity
        if self.views is None or capacity != self.viewed_capacity or self.size != self.viewed_size:
            self.viewed_capacity, self.viewed_size = capacity, self.size
            self.views = (
                self.columns.view(self.size),
                self.valued_rows.view(self.size),
                self.column_lists.view(self.size),
                self.row_lists.view(self.size),
                self.floors,
            )
        return self.views

    def keep_row_values(self) -> cython.int:
        """Have `valued_rows` kept up, for the rest of this factorization."""
        if self.has_row_values:
            return 0
        if self.valued_rows is None:
            with cython.gil:
                self.valued_rows = Lines(self.columns.room)
        self.valued_rows.lay_out(self.size, self.row_count, SPARE_IN_ROW)
        for column in range(self.size):
            self.valued_rows.mirror(self.columns, column)
        self.has_row_values = True
        return 0

    @property
    def row_counts(self) -> Ints:
        """The number of entries in each row."""
        return view_ints(self.arena, self.row_count, self.size)

    @property
    def column_counts(self) -> Ints:
        """The number of entries in each column."""
        return view_ints(self.arena, self.column_count, self.size)

    @property
    def floors(self) -> Floats:
        """For each column, the smallest magnitude that passes the threshold."""
        return view_doubles(self.arena, self.floor, self.size, False)

    def column(self, j: cython.Py_ssize_t) -> tuple[Ints, Floats]:
        """The rows and the values of a column's entries."""
        self.require_line(j)
        start, count = self.columns.start[j], self.column_count[j]
        rows = copy_ints(self.columns.index + start, count)
        return rows, copy_doubles(self.columns.value + start, count)

    def row(self, i: cython.Py_ssize_t) -> Ints:
        """The columns of a row's entries."""
        self.require_line(i)
        return copy_ints(self.rows.index + self.rows.start[i], self.row_count[i])

    def row_values(self, i: cython.Py_ssize_t) -> Floats:
        """The values of a row's entries, in the order of `row(i)`."""
        self.require_line(i)
        array = np.empty(self.row_count[i])
        values, columns = doubles_of(array), self.rows.index + self.rows.start[i]
        for k in range(self.row_count[i]):
            values[k] = self.columns.value[self.columns.find(columns[k], i)]
        return array

    def eligible_rows(self, j: cython.Py_ssize_t) -> Ints:
        """The rows of a column whose entries pass the threshold."""
        rows, values = self.column(j)
        return rows[np.abs(values) >= self.floor[j]]

    def columns_with(self, count: cython.Py_ssize_t) -> list[int]:
        """The columns that have `count` entries, for a count of at least 1."""
        return self.listed(self.column_lists, self.column_count, count)

    def rows_with(self, count: cython.Py_ssize_t) -> list[int]:
        """The rows that have `count` entries, for a count of at least 1."""
        return self.listed(self.row_lists, self.row_count, count)

    def listed(
        self, lists: CountLists, counts: cython.p_int, count: cython.Py_ssize_t
    ) -> list[int]:
        if count < 1 or count > self.size:
            return []
        if not self.has_lists:
            return [k for k in range(self.size) if counts[k] == count]
        lines = []
        line: cython.int = lists.first[count]
        while line >= 0:
            lines.append(line)
            line = lists.next[line]
        return lines

    def require_line(self, line: cython.Py_ssize_t) -> cython.int:
        if not 0 <= line < self.size:
            raise IndexError(f"{line} is outside the active submatrix of size {self.size}")
        return 0


@cython.cfunc
def _is_initialized(active: ActiveMatrix) -> cython.bint:
    """Doing so again would free memory that the engine points at."""
    return active.arena is not None
