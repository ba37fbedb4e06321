"""The `naive` pivot search.

An entry with r nonzeros in its row and c in its column has the count (r - 1)(c - 1), which bounds
the fill that it causes as a pivot. See Markowitz, "The elimination form of the inverse and its
application to linear programming" (1957).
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
class Naive(PivotSearch):
    """Find a true minimum Markowitz count by looking at every nonzero, at every step.

    The counts sit in plain arrays, so the elimination keeps no lists by count. This is the
    baseline that the other searches improve on: its cost grows with the square of the nucleus.
    """

    name = "naive"
    interface = INTERFACE_VERSION
    uses_count_lists = False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_choose(self, active: ActiveMatrix) -> cython.int:
        best: cython.double = INFINITY
        for column in range(active.size):
            count = active.column_count[column]
            row = best_row(active, column) if count else -1
            if row >= 0:
                markowitz: cython.double = (count - 1.0) * (active.row_count[row] - 1.0)
                if markowitz < best:
                    best, self.row, self.column = markowitz, row, column
        active.work += active.size
        return best < INFINITY


@pivotry.hookimpl
def pivotry_pivot_searches() -> list[type[PivotSearch]]:
    return [Naive]
