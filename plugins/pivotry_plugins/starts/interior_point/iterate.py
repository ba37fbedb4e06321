"""A primal-dual point, and the passes over its bounds that each step needs.

Each bound has a distance `g` and a multiplier `z`, both positive. The point is optimal when

    matrix @ x = rhs        sign * x[variable] - g = limit
    y @ matrix + (the sum of sign * z for each variable) = costs        g * z = 0

Since g is a variable of its own, x is never shifted, and loses no digits to a far bound.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import cython
import numpy as np
from cython.cimports.pivotry.memory import doubles_of, ints_of

if TYPE_CHECKING:
    from pivotry_plugins.starts.interior_point.arrays import Floats
    from pivotry_plugins.starts.interior_point.form import StandardForm

# Stands for no limit to a step.
ENDLESS = cython.declare(cython.double, 1e30)


class Direction(NamedTuple):
    x: Floats
    y: Floats
    g: Floats
    z: Floats
    change: Floats  # What it does to g * z, to first order.
    primal_reach: float  # The step at which a g becomes zero.
    dual_reach: float  # Likewise for z.


class Iterate:
    def __init__(self, form: StandardForm, x: Floats, y: Floats, g: Floats, z: Floats) -> None:
        self.form = form
        self.x, self.y, self.g, self.z = x, y, g, z
        self.bound_residual, self.over_g = np.empty(len(g)), np.empty(len(g))
        self.measure()

    def move(self, direction: Direction, primal_step: float, dual_step: float) -> None:
        self.x, self.y = self.x + primal_step * direction.x, self.y + dual_step * direction.y
        self.g += primal_step * direction.g
        self.z += dual_step * direction.z
        self.measure()

    def measure(self) -> None:
        """The residuals of the three linear equations, and the barrier's curvature."""
        form = self.form
        self.primal_residual: Floats = form.rhs - form.matrix.times(self.x)
        self.dual_residual: Floats = form.costs - form.matrix.priced(self.y)
        self.curvature: Floats = np.zeros(len(self.x))
        variable, sign, limit = (
            ints_of(form.variable),
            doubles_of(form.sign),
            doubles_of(form.limit),
        )
        x, g, z = doubles_of(self.x), doubles_of(self.g), doubles_of(self.z)
        residual, over_g = doubles_of(self.bound_residual), doubles_of(self.over_g)
        dual_residual, curvature = doubles_of(self.dual_residual), doubles_of(self.curvature)
        bounds: cython.int = len(self.g)
        for k in range(bounds):
            j = variable[k]
            residual[k] = sign[k] * x[j] - limit[k] - g[k]
            over_g[k] = 1.0 / g[k]
            dual_residual[j] -= sign[k] * z[k]
            curvature[j] += z[k] * over_g[k]

    def dual_side(self, changes: Floats) -> Floats:
        """The Newton system's first right side, for a step that is to change g * z by this."""
        sides = self.dual_residual.copy()
        variable, sign = ints_of(self.form.variable), doubles_of(self.form.sign)
        residual, over_g = doubles_of(self.bound_residual), doubles_of(self.over_g)
        z, change, side = doubles_of(self.z), doubles_of(changes), doubles_of(sides)
        bounds: cython.int = len(changes)
        for k in range(bounds):
            side[variable[k]] -= sign[k] * (change[k] - z[k] * residual[k]) * over_g[k]
        return sides

    def direction(self, changes: Floats, x_step: Floats, y_step: Floats) -> Direction:
        """Complete the Newton system's solution."""
        bounds: cython.int = len(changes)
        g_step, z_step = np.empty(bounds), np.empty(bounds)
        variable, sign = ints_of(self.form.variable), doubles_of(self.form.sign)
        residual, over_g = doubles_of(self.bound_residual), doubles_of(self.over_g)
        g, z, change = doubles_of(self.g), doubles_of(self.z), doubles_of(changes)
        dx, dg, dz = doubles_of(x_step), doubles_of(g_step), doubles_of(z_step)
        primal_reach = dual_reach = ENDLESS
        for k in range(bounds):
            primal = sign[k] * dx[variable[k]] + residual[k]
            dual = (change[k] - z[k] * primal) * over_g[k]
            dg[k], dz[k] = primal, dual
            if g[k] + primal_reach * primal < 0.0:
                primal_reach = -g[k] / primal
            if z[k] + dual_reach * dual < 0.0:
                dual_reach = -z[k] / dual
        return Direction(x_step, y_step, g_step, z_step, changes, primal_reach, dual_reach)

    def centred(
        self,
        direction: Direction,
        primal_step: cython.double,
        dual_step: cython.double,
        low: cython.double,
        high: cython.double,
    ) -> Floats:
        """The direction's change, plus what would bring g * z after these steps between low and
        high. No product is lowered by more than high, so that a few large ones do not take over.
        """
        bounds: cython.int = len(self.g)
        changes = np.empty(bounds)
        g, dg = doubles_of(self.g), doubles_of(direction.g)
        z, dz = doubles_of(self.z), doubles_of(direction.z)
        old, new = doubles_of(direction.change), doubles_of(changes)
        for k in range(bounds):
            product = (g[k] + primal_step * dg[k]) * (z[k] + dual_step * dz[k])
            new[k] = old[k] + max(min(max(product, low), high) - product, -high)
        return changes
