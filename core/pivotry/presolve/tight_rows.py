"""Inequalities with two entries that some optimum meets exactly, like `x <= M y` if y has a cost.

Suppose that a column gains, or loses nothing, by moving one way, and that a single row stops it
before it reaches its own bound. Then that row is tight, and goes as a doubleton equation. This is
the *dual substitution* of Achterberg, Bixby, Gu, Rothberg and Weninger, "Presolve reductions in
mixed integer programming" (2020).

The bound that is never reached is dropped. The column then cannot rest there, so the sign of its
reduced cost gives the row's dual the sign that an inequality needs.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER
from cython.cimports.pivotry.presolve.doubletons import remove_doubleton_equation
from cython.cimports.pivotry.presolve.records import (
    LONGEST_SEARCH,
    TIGHT_DOUBLETONS,
    Entry,
    bound_at,
    is_equation,
    is_finite,
    side_times,
)
from cython.cimports.pivotry.presolve.rows import make_equation
from cython.cimports.pivotry.presolve.substitution import is_implied, only_stop
from cython.cimports.pivotry.presolve.workspace import Workspace


def remove_tight_doubletons(work: Workspace) -> cython.int:
    for i in range(work.row_count):
        row = work.rows + i
        if row.size == 2 and not is_equation(row) and work.proceeds():
            for k in range(2):
                entry = row.entries[k]
                if _hold(work, i, entry, AT_LOWER) or _hold(work, i, entry, AT_UPPER):
                    remove_doubleton_equation(work, i, TIGHT_DOUBLETONS)
                    break
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _hold(work: Workspace, i: cython.int, entry: Entry, side: cython.int) -> cython.int:
    """Make the row an equation if this entry's column presses on it from `side`. Says if it did."""
    column = work.columns + entry.index
    row_side = side_times(side, entry.value)
    if not (
        is_finite(bound_at(work.rows + i, row_side))
        and column.size <= LONGEST_SEARCH
        and only_stop(work, entry.index, side) == i
        and is_implied(work, column, side)
    ):
        return False
    if side == AT_LOWER:
        column.lower = -INFINITY
    else:
        column.upper = INFINITY
    work.announce_column(entry.index)
    make_equation(work, i, row_side)
    return True
