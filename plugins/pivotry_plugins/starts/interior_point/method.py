"""An infeasible primal-dual method, with Mehrotra's corrector and Gondzio's.

Each iteration factorizes once. The predictor aims straight at g * z = 0, and how far it gets sets
the target for the products. The corrector aims at that, and allows for the predictor's error. Then
centrality correctors pull in the outlying products that cut the step short.

S. Mehrotra, "On the implementation of a primal-dual interior point method", SIAM Journal on
Optimization 2 (1992), 575-601.
J. Gondzio, "Multiple centrality corrections in a primal-dual method for linear programming",
Computational Optimization and Applications 6 (1996), 137-156.
"""

from __future__ import annotations

import math

import numpy as np

from pivotry_plugins.starts.interior_point.first_point import first_point
from pivotry_plugins.starts.interior_point.form import StandardForm
from pivotry_plugins.starts.interior_point.iterate import Direction
from pivotry_plugins.starts.interior_point.newton import NewtonSystem
from pivotry_plugins.starts.interior_point.stopping import Standing, StoppingRule, standing_of

# A step goes this share of the way to the nearest bound.
STEP_SHARE = 0.9995
# The target's least and greatest share of the products' mean. The correctors centre as well.
CENTRING = 1e-6, 0.3
# A predictor whose step is shorter than this says little about the second-order term.
SHORT_PREDICTOR = 0.1
# A centrality corrector aims at steps of `STRETCH * step + EXTENSION`, with all products within
# a factor of SPREAD from the target. None is tried for steps that are LONG_ENOUGH.
STRETCH, EXTENSION, SPREAD, LONG_ENOUGH = 1.5, 0.1, 10.0, 0.9
# It is kept if the steps' sum grows by the first factor, and the shorter is at least the second.
LEAST_GAIN, MOST_LOSS = 1.01, 0.9
# Another is tried if the sum has grown by this factor.
PROMISING_GAIN = 1.1
# Added to each curvature, in units of y over x. It damps the step, and leaves the optimum alone.
PROXIMAL = 1e-10
# A free variable has this share of the curvature that a bound at zero would give it.
FREE_SHARE = 1e-2
# A step may miss each equation by this share of the residual, or of what would be small enough:
INEXACTNESS = 0.1
# the tolerance, or this share of the gap, which is then the greater obstacle by far.
GAP_SHARE = 1e-4


class PredictorCorrector:
    def __init__(
        self, form: StandardForm, system: NewtonSystem, tolerance: float, correctors: int
    ) -> None:
        self.form, self.system, self.correctors = form, system, correctors
        self.stopping = StoppingRule(tolerance)
        self.point = first_point(form, system)
        self.direction, self.trial = Direction(form), Direction(form)
        self.standing: Standing = standing_of(self.point)
        self.stopping.note(self.point, self.standing)

    def step(self) -> None:
        point = self.point
        products = float(point.g @ point.z)
        mean = products / max(1, len(point.g))
        self._factorize(mean)

        point.aim(self.direction, 0.0, 0.0)
        primal, dual = self._solve(self.direction)
        left = np.divide(point.products_after(self.direction, primal, dual), products)
        target = mean * float(np.clip(left**3, *CENTRING))
        trust = 1.0 if min(primal, dual) > SHORT_PREDICTOR else math.sqrt(primal * dual)
        point.aim(self.direction, target, trust)
        self._solve(self.direction)
        self._centre(target)
        self._refine()

        point.move(self.direction, *self.direction.steps(STEP_SHARE))
        self.standing = standing_of(point)
        self.stopping.note(point, self.standing)

    def _factorize(self, mean: float) -> None:
        point, free = self.point, self.form.free
        x_size, y_size = self.standing.x_size, self.standing.y_size
        curvature = point.curvature + PROXIMAL * y_size / x_size
        curvature[free] += FREE_SHARE * mean / np.maximum(np.abs(point.x[free]), x_size) ** 2
        self.system.factorize(curvature, x_size / y_size)

    def _solve(self, direction: Direction) -> tuple[float, float]:
        """Find the direction that makes its change, and return its steps."""
        self.point.set_side(direction)
        self.system.solve(direction.side, self.point.primal_residual, direction.x, direction.y)
        self.point.complete(direction)
        return direction.steps()

    def _centre(self, target: float) -> None:
        for _ in range(self.correctors):
            steps = self.direction.steps()
            if min(steps) >= LONG_ENOUGH:
                break
            primal, dual = (min(1.0, STRETCH * step + EXTENSION) for step in steps)
            box = target / SPREAD, target * SPREAD
            self.point.aim_between(self.trial, self.direction, (primal, dual), *box)
            longer = self._solve(self.trial)
            if sum(longer) < LEAST_GAIN * sum(steps) or min(longer) < MOST_LOSS * min(steps):
                break
            self.direction, self.trial = self.trial, self.direction
            if sum(longer) < PROMISING_GAIN * sum(steps):
                break

    def _refine(self) -> None:
        """Only the direction that is taken must be accurate. The others just set its target."""
        point, direction, standing = self.point, self.direction, self.standing
        enough = max(self.stopping.tolerance, GAP_SHARE * min(1.0, standing.gap))
        slacks = (
            INEXACTNESS * max(standing.dual, enough) * standing.dual_unit,
            INEXACTNESS * max(standing.rows, enough) * standing.primal_unit,
        )
        sides = direction.side, point.primal_residual
        if self.system.refine(*sides, direction.x, direction.y, slacks):
            point.complete(direction)
