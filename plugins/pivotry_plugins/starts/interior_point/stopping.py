"""How far a point is from optimal, and when to stop."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from pivotry_plugins.starts.interior_point.arrays import Floats
from pivotry_plugins.starts.interior_point.iterate import Iterate
from pivotry_plugins.starts.interior_point.vectors import largest

# Residuals of the rows are relative to their right sides, or to this share of the largest x.
LARGE_X_SHARE = 1e-2
# Keeps the size of the duals positive where the costs are zero.
LEAST_Y_SIZE = 1e-3
# It has stalled if none of the errors falls to this share in so many iterations,
PROGRESS_SHARE, PATIENCE = 0.7, 15
# or in so many once the point is good enough to cross over from.
USABLE, PATIENCE_WHEN_USABLE = 1e-5, 4
# It gives up on a point that shows any solution to be this many times as large as itself.
DIVERGENCE = 1e6

CONVERGED, STALLED, NO_OPTIMUM = "converged", "stalled", "no optimum in sight"


class Standing(NamedTuple):
    objective: float
    dual_objective: float
    rows: float  # The largest residual of a row, in `primal_unit`.
    primal: float  # The same, with the bounds.
    dual: float  # The largest residual of a column, in `dual_unit`.
    gap: float  # The sum of g * z, relative to the objective.
    error: float  # What the tolerance applies to.
    primal_unit: float
    dual_unit: float
    x_size: float  # Of a typical entry.
    y_size: float  # Likewise, of y and z.


def standing_of(point: Iterate) -> Standing:
    form, x, y, z = point.form, point.x, point.y, point.z
    objective = float(form.costs @ x) + form.constant
    dual_objective = float(form.rhs @ y + form.limit @ z) + form.constant
    primal_unit = max(1.0 + largest(form.rhs), LARGE_X_SHARE * largest(x))
    dual_unit = 1.0 + largest(form.costs)
    rows = largest(point.primal_residual) / primal_unit
    units = np.abs(form.limit)
    units += primal_unit
    primal = max(rows, largest(np.divide(point.bound_residual, units, out=units)))
    dual = largest(point.dual_residual) / dual_unit
    size = 1.0 + abs(objective)
    gap = float(point.g @ z) / size
    error = float(np.max([primal, dual, min(gap, abs(objective - dual_objective) / size)]))
    x_size, y_size = 1.0 + _typical(x), LEAST_Y_SIZE + _typical(y, z)
    errors = rows, primal, dual, gap, error
    return Standing(objective, dual_objective, *errors, primal_unit, dual_unit, x_size, y_size)


def _typical(*vectors: Floats) -> float:
    """The mean of the square roots, squared. A few entries that drift off do not sway it."""
    roots = 0.0
    for vector in vectors:
        magnitudes = np.abs(vector)
        roots += np.sqrt(magnitudes, out=magnitudes).sum()
    return float(np.square(roots / max(1, sum(map(len, vectors)))))


class StoppingRule:
    """`outcome` is empty until it is time to stop. `best` is then x and y, if any are usable."""

    def __init__(self, tolerance: float) -> None:
        self.tolerance = tolerance
        self.outcome = ""
        self.best: tuple[Floats, Floats] | None = None
        self.least_error = math.inf
        self._marks = np.full(3, np.inf)
        self._idle = 0

    def note(self, point: Iterate, standing: Standing) -> None:
        if standing.error < self.least_error:
            self.least_error = standing.error
            if standing.error <= max(USABLE, self.tolerance):
                self.best = point.x.copy(), point.y.copy()
        errors = np.maximum([standing.primal, standing.dual, standing.gap], self.tolerance)
        fallen = errors < PROGRESS_SHARE * self._marks
        self._marks[fallen] = errors[fallen]
        self._idle = 0 if fallen.any() else self._idle + 1
        patience = PATIENCE if self.best is None else PATIENCE_WHEN_USABLE
        if standing.error <= self.tolerance:
            self.outcome = CONVERGED
        elif _is_nearly_a_ray(point, standing):
            self.outcome = NO_OPTIMUM
        elif self._idle >= patience or not math.isfinite(standing.error + standing.y_size):
            self.outcome = STALLED


def _is_nearly_a_ray(point: Iterate, standing: Standing) -> bool:
    """By weak duality, a side's objective and residual bound the size of the other's points."""
    form = point.form
    gain, loss = standing.dual_objective - form.constant, form.constant - standing.objective
    if gain > 0.0:
        missed = np.abs(form.costs - point.dual_residual).sum()
        if gain > DIVERGENCE * max(standing.x_size, standing.primal_unit) * missed:
            return True
    if loss <= 0.0:
        return False
    missed = np.abs(form.rhs - point.primal_residual).sum()
    missed -= np.minimum(form.sign * point.x[form.variable], 0.0).sum()
    return bool(loss > DIVERGENCE * max(standing.y_size, standing.dual_unit) * missed)
