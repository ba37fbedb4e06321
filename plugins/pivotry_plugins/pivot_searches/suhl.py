"""The `suhl` pivot search.

See Suhl and Suhl, "Computing sparse LU factorizations for large-scale linear programming bases"
(1990).
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry_plugins.pivot_searches.lower_bound import LowerBound

import pivotry


@cython.cclass
class Suhl(LowerBound):
    """Search as `lower-bound` does, but only a few lines.

    The shortest rows and columns nearly always hold a pivot about as good as the best, and proving
    that none is better is most of a full search's cost. Once the active submatrix has filled in,
    there is no sparsity left to save, and the engine finishes with dense arithmetic.
    """

    name = "suhl"
    interface = INTERFACE_VERSION
    lines = pivotry.Option(4, "Rows and columns to search, once a pivot is in hand.", minimum=1)
    dense_finish = pivotry.Option(
        0.4, "Density at which the search ends; 1 for never.", minimum=0.0, maximum=1.0
    )

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.max_lines = self.lines


@pivotry.hookimpl
def pivotry_pivot_searches() -> list[type[pivotry.PivotSearch]]:
    return [Suhl]
