"""The `lower-bound` pivot search.

It minimizes the Markowitz count (r - 1)(c - 1) of an entry with r nonzeros in its row and c in its
column. See Duff, Erisman and Reid, "Direct Methods for Sparse Matrices" (1986).
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pivotry.lu.active import ActiveMatrix
from cython.cimports.pivotry.lu.work import line_work
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry.strategy.pivot_search import PivotSearch
from cython.cimports.pivotry_plugins.pivot_searches.column import column_work

import pivotry

# The counted work for each entry of a searched row, which needs only its column's count.
ROW_ENTRY_WORK = cython.declare(cython.int, 2)


class LowerBound(PivotSearch):
    """Find a true minimum Markowitz count, searching from the shortest lines up.

    Columns and rows of c entries are searched in turn, for c = 1, 2, ... An entry not yet seen
    lies in a row and a column at least that long, which bounds its count from below. The search
    stops once its best count is no more than that bound. In a column, ties go to the larger entry.
    """

    name = "lower-bound"
    interface = INTERFACE_VERSION

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.max_lines = 0

    def c_choose(self, active: ActiveMatrix) -> cython.int:
        start, end = active.columns.start, active.columns.end
        index, value, floor = active.columns.index, active.columns.value, active.floor
        row_count, column_count = active.row_count, active.column_count
        max_lines = self.max_lines if self.max_lines else 2 * active.size
        best: cython.double = INFINITY
        lines: cython.int = 0
        for count in range(1, active.remaining + 1):
            others: cython.double = count - 1
            column = active.column_lists.first[count]
            while column >= 0:
                shortest: cython.double = INFINITY
                largest = 0.0
                row = -1
                for entry in range(start[column], end[column]):
                    size = fabs(value[entry])
                    length: cython.double = row_count[index[entry]]
                    if size >= floor[column] and (
                        length < shortest or (length == shortest and size > largest)
                    ):
                        shortest, largest, row = length, size, index[entry]
                active.work += column_work(count)
                if row >= 0 and others * (shortest - 1) < best:
                    best = others * (shortest - 1)
                    self.row, self.column = row, column
                lines += 1
                if best <= others * others or (lines >= max_lines and best < INFINITY):
                    return 1
                column = active.column_lists.next[column]

            row = active.row_lists.first[count]
            while row >= 0 and best > others * count:
                for place in range(active.rows.start[row], active.rows.end[row]):
                    column = active.rows.index[place]
                    if others * (column_count[column] - 1) < best:
                        entry = start[column]
                        while index[entry] != row:
                            entry += 1
                        active.work += line_work() + (entry - start[column])
                        if fabs(value[entry]) >= floor[column]:
                            best = others * (column_count[column] - 1)
                            self.row, self.column = row, column
                active.work += line_work() + ROW_ENTRY_WORK * count
                lines += 1
                if lines >= max_lines and best < INFINITY:
                    return 1
                row = active.row_lists.next[row]
            if best <= others * count or (row < 0 and best <= (others + 1) * count):
                return 1
        return best < INFINITY


@pivotry.hookimpl
def pivotry_pivot_searches() -> list[type[PivotSearch]]:
    return [LowerBound]
