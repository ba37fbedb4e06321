"""The primal method's choice of the entering variable: Devex.

The reference variables are those that were nonbasic at the last restart. The weight `w[j]`
estimates the squared length of variable j's edge, counting only their components. Its merit is its
squared dual infeasibility over its weight, and the greatest merit enters.

The entering variable q's weight is known exactly from its column `alpha`: the sum of `alpha[k]^2`
over the basic reference variables, plus 1 if q is one, and at least 1. A pivot at position r, with
the pivot row `row`, makes

    w[j] = max(w[j], (row[j] / alpha[r])^2 * w[q])    for nonbasic j
    w[leaving] = max(w[q] / alpha[r]^2, 1)

Estimates only grow, so after a few that proved far too large, all restart at 1.

P. M. J. Harris, "Pivot selection methods of the Devex LP code", Mathematical Programming 5
(1973), 1-28.
J. J. Forrest and D. Goldfarb, "Steepest-edge simplex algorithms for linear programming",
Mathematical Programming 57 (1992), 341-374.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import Arena
from cython.cimports.pivotry.model.codes import BASIC, FREE
from cython.cimports.pivotry.simplex.pivot_row import PivotRow
from cython.cimports.pivotry.simplex.shortlist import Shortlist
from cython.cimports.pivotry.simplex.state import State

# A weight that overstates the true one by this factor is a miss; a few of them force a restart.
MISS = cython.declare(cython.double, 9.0)
MAX_MISSES = cython.declare(cython.int, 3)


class Devex:
    """Call `restart` before the first choice, and `price` after reduced costs change."""

    def __init__(self, state: State) -> None:
        self.arena = Arena()
        self.state = state
        self.shortlist = Shortlist(state.variables)
        self.weight = self.arena.doubles(state.variables)
        self.reference = self.arena.flags(state.variables)
        self.misses = 0

    def restart(self) -> cython.void:
        for j in range(self.state.variables):
            self.weight[j] = 1.0
            self.reference[j] = self.state.status[j] != BASIC
        self.misses = 0

    def price_all(self) -> cython.void:
        for j in range(self.state.variables):
            self.shortlist.merit[j] = _infeasibility(self.state, j) / self.weight[j]
        self.shortlist.forget()

    def price(self, index: cython.p_int, count: cython.int) -> cython.void:
        merit, weight = self.shortlist.merit, self.weight
        for k in range(count):
            merit[index[k]] = _infeasibility(self.state, index[k]) / weight[index[k]]
        self.shortlist.admit(index, count)

    def choose(self) -> cython.int:
        """The variable to enter, or -1 if the basis is optimal."""
        if self.misses > MAX_MISSES:
            self.restart()
            self.price_all()
        return self.shortlist.best()

    def set_aside(self, variable: cython.int) -> cython.void:
        """Pass over a variable until its reduced cost changes, or all are priced again."""
        self.shortlist.merit[variable] = 0.0

    def update(
        self, entering: cython.int, position: cython.int, column: SparseVector, row: PivotRow
    ) -> cython.void:
        """Update the weights for a pivot, before the basis changes."""
        weight, reference, basic = self.weight, self.reference, self.state.basic
        exact: cython.double = reference[entering]
        for k in range(column.count):
            alpha = column.value[column.index[k]]
            exact += reference[basic[column.index[k]]] * alpha * alpha
        exact = max(exact, 1.0)
        self.misses += weight[entering] > MISS * exact
        scaled = exact / (column.value[position] * column.value[position])
        index, value = row.index, row.value
        for k in range(row.count):
            j = index[k]
            weight[j] = max(weight[j], scaled * value[j] * value[j])
        weight[basic[position]] = max(scaled, 1.0)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _infeasibility(state: State, j: cython.int) -> cython.double:
    """The square of a reduced cost that is wrong by more than the tolerance, or zero."""
    reduced = state.reduced[j]
    wrong = fabs(reduced) if state.status[j] == FREE else -state.move[j] * reduced
    wrong = wrong if wrong > state.dual_tolerance else 0.0
    return wrong * wrong
