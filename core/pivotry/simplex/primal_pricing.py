"""The primal method's merits: each variable's squared dual infeasibility over its weight."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.pivotry.model.codes import FREE
from cython.cimports.pivotry.simplex.pricer import Pricer
from cython.cimports.pivotry.simplex.state import State


class PrimalPricer(Pricer):
    """Call `price` after reduced costs change."""

    def price_all(self) -> cython.void:
        for j in range(self.size):
            self.merit[j] = _infeasibility(self.state, j) / self.weight[j]
        self.shortlist.forget()

    def price(self, index: cython.p_int, count: cython.int) -> cython.void:
        merit, weight = self.merit, self.weight
        for k in range(count):
            merit[index[k]] = _infeasibility(self.state, index[k]) / weight[index[k]]
        self.shortlist.admit(index, count)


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
