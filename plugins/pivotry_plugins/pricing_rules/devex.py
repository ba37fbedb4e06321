"""The `devex` pricing rule.

A weight estimates the squared length of an edge, counting only the components of the reference
variables. Those are the variables that were nonbasic at the last restart, or basic in the dual
method. The chosen item's weight w is known exactly from its line of the tableau, and is taken to be
at least 1. With `line` for the pivot's row in the primal method, and its column in the dual:

    weight[k] = max(weight[k], (line[k] / pivot)^2 * w)
    weight of the item that the pivot creates = max(w / pivot^2, 1)

Estimates only grow, so after a few that proved far too large, all restart at 1.

P. M. J. Harris, "Pivot selection methods of the Devex LP code", Mathematical Programming 5
(1973), 1-28.
J. J. Forrest and D. Goldfarb, "Steepest-edge simplex algorithms for linear programming",
Mathematical Programming 57 (1992), 341-374.
"""

from __future__ import annotations

import cython
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry.strategy.candidates import Candidates
from cython.cimports.pivotry.strategy.pricing import Pricing

import pivotry


class Devex(Pricing):
    """Weigh each infeasibility by a cheap estimate of its edge's length."""

    name = "devex"
    interface = INTERFACE_VERSION
    max_error = pivotry.Option(9.0, "A weight this many times too large is a miss.", minimum=1.0)
    max_misses = pivotry.Option(3, "Misses that are borne before the weights restart.", minimum=0)

    def __init__(self, **options: object) -> None:
        super().__init__(**options)
        self.miss = self.max_error
        self.allowed_misses = self.max_misses
        self.misses = 0

    def c_start(self, candidates: Candidates) -> cython.int:
        self.restart(candidates)
        return 0

    def restart(self, candidates: Candidates) -> cython.void:
        for item in range(candidates.size):
            candidates.weight[item] = 1.0
        for j in range(candidates.variable_count):
            candidates.reference[j] = not candidates.dual
        for k in range(candidates.rows):
            candidates.reference[candidates.variable_at[k]] = candidates.dual
        candidates.reweighed = True
        self.misses = 0

    def c_update(self, candidates: Candidates) -> cython.int:
        weight, dual = candidates.weight, candidates.dual
        exact = max(_row_weight(candidates) if dual else _column_weight(candidates), 1.0)
        chosen = candidates.position if dual else candidates.entering
        self.misses += weight[chosen] > self.miss * exact
        if self.misses > self.allowed_misses:
            self.restart(candidates)
            candidates.reference[candidates.entering] = dual
            candidates.reference[candidates.leaving] = not dual
            return 0
        scaled = exact / (candidates.pivot * candidates.pivot)
        index = candidates.alpha.index if dual else candidates.row_index
        value = candidates.alpha.value if dual else candidates.row_value
        for entry in range(candidates.alpha.count if dual else candidates.row_count):
            k = index[entry]
            weight[k] = max(weight[k], scaled * value[k] * value[k])
        weight[candidates.position if dual else candidates.leaving] = max(scaled, 1.0)
        return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _column_weight(candidates: Candidates) -> cython.double:
    reference, variable_at = candidates.reference, candidates.variable_at
    index, value = candidates.alpha.index, candidates.alpha.value
    total: cython.double = reference[candidates.entering]
    for entry in range(candidates.alpha.count):
        k = index[entry]
        total += reference[variable_at[k]] * value[k] * value[k]
    return total


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _row_weight(candidates: Candidates) -> cython.double:
    """The slacks' entries are taken from the row of the inverse, which has the fixed ones too."""
    reference, value = candidates.reference, candidates.row_value
    columns = candidates.variable_count - candidates.rows
    total: cython.double = reference[candidates.leaving] if candidates.leaving < columns else 0
    for entry in range(candidates.rho.count):
        rank = candidates.rho.index[entry]
        size = candidates.rho.value[rank]
        total += reference[columns + candidates.row_at[rank]] * size * size
    if candidates.row_count < 0:
        for j in range(columns):
            total += reference[j] * value[j] * value[j]
    for entry in range(candidates.row_count):
        j = candidates.row_index[entry]
        total += (reference[j] & (j < columns)) * value[j] * value[j]
    return total


@pivotry.hookimpl
def pivotry_pricing_rules() -> list[type[pivotry.Pricing]]:
    return [Devex]
