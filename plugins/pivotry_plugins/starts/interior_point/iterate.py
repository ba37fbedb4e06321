"""A primal-dual point, and the passes over its bounds that each step needs.

Each bound has a distance `g` and a multiplier `z`, both positive. The point is optimal when

    matrix @ x = rhs        sign * x[variable] - g = limit
    y @ matrix + (the sum of sign * z for each variable) = costs        g * z = 0

Since g is a variable of its own, x is never shifted, and loses no digits to a far bound.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
import numpy as np
from cython.cimports.pivotry.memory import doubles_of, ints_of

from pivotry_plugins.starts.interior_point.vectors import add_multiple

if TYPE_CHECKING:
    from pivotry_plugins.starts.interior_point.arrays import Floats
    from pivotry_plugins.starts.interior_point.form import StandardForm

# Stands for no limit to a step.
ENDLESS = cython.declare(cython.double, 1e30)


class Direction:
    """Its vectors are used again and again, as fresh memory costs more than a pass over it."""

    def __init__(self, form: StandardForm) -> None:
        rows, columns, bounds = form.matrix.rows, form.matrix.columns, len(form.limit)
        self.change = np.zeros(bounds)  # What it is to do to g * z, to first order.
        self.side = np.zeros(columns)  # The dual right side of the Newton system, for that.
        self.x, self.y = np.zeros(columns), np.zeros(rows)
        self.g, self.z = np.zeros(bounds), np.zeros(bounds)
        self.primal_reach = self.dual_reach = 0.0  # The steps at which a g and a z become zero.

    def steps(self, share: float = 1.0) -> tuple[float, float]:
        """The primal and the dual step that go this share of the way to the nearest bound."""
        return min(1.0, share * self.primal_reach), min(1.0, share * self.dual_reach)


class Iterate:
    def __init__(self, form: StandardForm, x: Floats, y: Floats, g: Floats, z: Floats) -> None:
        self.form = form
        self.x, self.y, self.g, self.z = x, y, g, z
        self.bound_residual, self.over_g = np.empty(len(g)), np.empty(len(g))
        self.dual_residual, self.curvature = np.empty(len(x)), np.empty(len(x))
        self.measure()

    def move(self, direction: Direction, primal_step: float, dual_step: float) -> None:
        add_multiple(self.x, primal_step, direction.x)
        add_multiple(self.g, primal_step, direction.g)
        add_multiple(self.y, dual_step, direction.y)
        add_multiple(self.z, dual_step, direction.z)
        self.measure()

    def measure(self) -> None:
        """The residuals of the three linear equations, and the barrier's curvature."""
        form = self.form
        self.primal_residual: Floats = form.rhs - form.matrix.times(self.x)
        np.subtract(form.costs, form.matrix.priced(self.y), out=self.dual_residual)
        self.curvature.fill(0.0)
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

    def products_after(self, direction: Direction, primal_step: float, dual_step: float) -> float:
        """The sum of g * z after these steps."""
        with_z = self.g @ self.z + primal_step * (direction.g @ self.z)
        with_dz = self.g @ direction.z + primal_step * (direction.g @ direction.z)
        return float(with_z + dual_step * with_dz)

    def aim(self, direction: Direction, target: cython.double, trust: cython.double) -> None:
        """Ask for all products at the target, less this share of the direction's second order."""
        g, dg = doubles_of(self.g), doubles_of(direction.g)
        z, dz = doubles_of(self.z), doubles_of(direction.z)
        change = doubles_of(direction.change)
        for k in range(len(self.g)):
            change[k] = target - g[k] * z[k] - trust * dg[k] * dz[k]

    def aim_between(
        self,
        trial: Direction,
        direction: Direction,
        steps: tuple[float, float],
        low: cython.double,
        high: cython.double,
    ) -> None:
        """Ask for the direction's change, plus what brings the products after these steps between
        low and high. None is lowered by more than high, so that a few large ones do not take over.
        """
        primal_step: cython.double = steps[0]
        dual_step: cython.double = steps[1]
        g, dg = doubles_of(self.g), doubles_of(direction.g)
        z, dz = doubles_of(self.z), doubles_of(direction.z)
        old, new = doubles_of(direction.change), doubles_of(trial.change)
        for k in range(len(self.g)):
            product = (g[k] + primal_step * dg[k]) * (z[k] + dual_step * dz[k])
            new[k] = old[k] + max(min(max(product, low), high) - product, -high)

    def set_side(self, direction: Direction) -> None:
        """Eliminate g and z from the equations of a direction whose change is set."""
        np.copyto(direction.side, self.dual_residual)
        variable, sign = ints_of(self.form.variable), doubles_of(self.form.sign)
        residual, over_g = doubles_of(self.bound_residual), doubles_of(self.over_g)
        z, change, side = (
            doubles_of(self.z),
            doubles_of(direction.change),
            doubles_of(direction.side),
        )
        for k in range(len(self.g)):
            side[variable[k]] -= sign[k] * (change[k] - z[k] * residual[k]) * over_g[k]

    def complete(self, direction: Direction) -> None:
        """Find the rest of a direction whose x is known."""
        variable, sign = ints_of(self.form.variable), doubles_of(self.form.sign)
        residual, over_g = doubles_of(self.bound_residual), doubles_of(self.over_g)
        g, z, change = doubles_of(self.g), doubles_of(self.z), doubles_of(direction.change)
        dx, dg, dz = doubles_of(direction.x), doubles_of(direction.g), doubles_of(direction.z)
        primal_reach = dual_reach = ENDLESS
        for k in range(len(self.g)):
            primal = sign[k] * dx[variable[k]] + residual[k]
            dual = (change[k] - z[k] * primal) * over_g[k]
            dg[k], dz[k] = primal, dual
            if g[k] + primal_reach * primal < 0.0:
                primal_reach = -g[k] / primal
            if z[k] + dual_reach * dual < 0.0:
                dual_reach = -z[k] / dual
        direction.primal_reach, direction.dual_reach = primal_reach, dual_reach
