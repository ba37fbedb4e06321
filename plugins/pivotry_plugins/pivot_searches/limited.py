"""The `limited` pivot search.

It minimizes the Markowitz count (r - 1)(c - 1), of an entry with r nonzeros in its row and c in its
column, over a few columns. See Zlatev, "On some pivotal strategies in Gaussian elimination by
sparse technique" (1980).
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pivotry.lu.active import ActiveMatrix
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry.strategy.pivot_search import PivotSearch
from cython.cimports.pivotry_plugins.pivot_searches.column import best_row

import pivotry


@cython.cclass
class Limited(PivotSearch):
    """Search only a few of the shortest columns, as Zlatev proposed.

    Rows are not searched, so the pivot may miss the minimum Markowitz count and cause more fill.
    In return each step costs the same few columns. A column with no acceptable entry, which only
    a singular basis has, does not count as one of them.
    """

    name = "limited"
    interface = INTERFACE_VERSION
    columns = pivotry.Option(3, "Columns to search.", minimum=1)

    max_columns: cython.int

    def __init__(self, **options: object) -> None:
        super().__init__(**options)
        self.max_columns = self.columns

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_choose(self, active: ActiveMatrix) -> cython.int:
        best: cython.double = INFINITY
        searched: cython.int = 0
        for count in range(1, active.remaining + 1):
            column = active.column_lists.first[count]
            while column >= 0:
                row = best_row(active, column)
                if row >= 0:
                    markowitz: cython.double = (count - 1.0) * (active.row_count[row] - 1.0)
                    if markowitz < best:
                        best, self.row, self.column = markowitz, row, column
                    searched += 1
                    if searched == self.max_columns or best == 0.0:
                        return 1
                column = active.column_lists.next[column]
        return best < INFINITY


@pivotry.hookimpl
def pivotry_pivot_searches() -> list[type[PivotSearch]]:
    return [Limited]
