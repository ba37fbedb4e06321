# cython: embedsignature=True, embedsignature.format=clinic
"""The search for the next pivot of an LU factorization."""

from __future__ import annotations

from typing import ClassVar

import cython
from cython.cimports.pivotry.lu.active import ActiveMatrix
from cython.cimports.pivotry.strategy.base import Strategy


class PivotSearch(Strategy):
    """Picks each pivot of the nucleus. The engine takes the singletons, checks and eliminates.

    Override `choose` in Python, or `c_choose` in a compiled class. Two attributes are read once:
    `dense_finish` is the density of the active submatrix above which the engine finishes alone, by
    partial pivoting, and a compiled class that needs no lists by count clears `uses_count_lists`.
    """

    kind: ClassVar[str] = "pivot_search"
    uses_count_lists = True
    dense_finish = 1.0

    def choose(self, active: ActiveMatrix) -> tuple[int, int] | None:
        """The row and the column of the next pivot, or None if no entry passes the threshold."""
        if active.size == 0 or active.remaining == 0:
            raise RuntimeError("there is no pivot to choose: no elimination is under way")
        self.row = self.column = -1
        return (self.row, self.column) if self.c_choose(active) else None

    def c_choose(self, active: ActiveMatrix) -> cython.int:
        """Set `row` and `column` and return 1, or return 0."""
        with cython.gil:
            raise NotImplementedError("a pivot search must define choose(self, active)")
