"""Whether the dual, as dualization.py builds it, will be solved sooner than the problem itself.

Work is estimated as pivots times nonzeros. The problem takes a pivot for each row that has a
singleton column. Its dual takes one for each other column, and holds about one copy of a row for
each of the row's singletons. A free column with two entries, like t in `-t <= r <= t`, counts as a
singleton does, since its row in the dual is a doubleton equation. Many rows alone are no reason:
the dual simplex method pivots only on those that it finds violated.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pivotry.presolve.workspace import Workspace

# With fewer nonzeros, building the dual costs more than the pivots that it saves.
WORTH_DUALIZING = cython.declare(cython.int, 2000)
# The estimate is rough, so the dual's must be this many times less.
ADVANTAGE = cython.declare(cython.double, 3.0)
# The dual may have this many times the nonzeros, which bounds its memory.
MAX_GROWTH = cython.declare(cython.double, 8.0)


def is_dual_easier(work: Workspace) -> cython.int:
    if work.nonzeros < WORTH_DUALIZING:
        return False
    singletons = work.arena.ints(work.row_count)
    linking: cython.double = 0
    pivots: cython.double = 0
    for column in work.columns[: work.column_count]:
        if column.size == 1:
            singletons[column.entries[0].index] += 1
        elif column.size == 2 and column.lower == -INFINITY and column.upper == INFINITY:
            pivots += 1
        else:
            linking += not column.removed
    nonzeros: cython.double = 0
    for i in range(work.row_count):
        pivots += singletons[i] > 0
        copies: cython.double = max(singletons[i], 1)
        nonzeros += copies * (work.rows[i].size - singletons[i])
    growth = nonzeros / work.nonzeros
    return growth <= MAX_GROWTH and pivots > ADVANTAGE * linking * max(growth, 1.0)
