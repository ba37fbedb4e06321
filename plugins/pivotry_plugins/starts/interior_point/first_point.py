"""Mehrotra's starting point: least-squares estimates, moved well inside the bounds."""

import numpy as np

from pivotry_plugins.starts.interior_point.form import StandardForm
from pivotry_plugins.starts.interior_point.iterate import Iterate
from pivotry_plugins.starts.interior_point.newton import NewtonSystem
from pivotry_plugins.starts.interior_point.vectors import largest

# The worst distance and multiplier are moved this many times as far as would make them zero,
OVERSHOOT = 1.5
# and on by this share of a typical one, as estimates often are exactly zero.
MARGIN = 1e-2
# A bound this many times as far as the largest x hardly counts, and gets a small multiplier.
DISTANT_BOUND = 1e3
# If the rows explain all but this share of the costs, twice the share is left to the multipliers.
EXPLAINED = 0.05


def first_point(form: StandardForm, system: NewtonSystem) -> Iterate:
    matrix, costs = form.matrix, form.costs
    system.factorize(np.ones(matrix.columns), 1.0)
    x = np.clip(0.0, form.lower, form.upper)
    step, y = np.empty(matrix.columns), np.empty(matrix.rows)
    system.solve(np.zeros(matrix.columns), form.rhs - matrix.times(x), step, y)
    x += step
    system.solve(costs, np.zeros(matrix.rows), step, y)
    if np.linalg.norm(costs - matrix.priced(y)) < EXPLAINED * np.linalg.norm(costs):
        y *= 1.0 - 2.0 * EXPLAINED

    g = form.sign * x[form.variable] - form.limit
    z = form.sign * (costs - matrix.priced(y))[form.variable]
    boxed = np.isfinite(form.upper - form.lower)[form.variable]
    z[boxed] = np.maximum(z[boxed], 0.0)
    g += MARGIN * max(MARGIN, np.abs(x).mean()) - OVERSHOOT * g.min(initial=0.0)
    z += MARGIN * (np.abs(costs).mean() or 1.0) - OVERSHOOT * z.min(initial=0.0)

    near = np.minimum(g, DISTANT_BOUND * max(1.0, largest(x)))
    z *= near / g
    half = (near @ z) / 2.0
    return Iterate(form, x, y, g + half / z.sum(), z + half / near.sum() * near / g)
