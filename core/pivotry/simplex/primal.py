"""The primal simplex method: keep the basic variables feasible, and improve the objective.

An iteration picks a variable q whose reduced cost has the wrong sign, and forms its column
`alpha = B^-1 a_q`. The ratio test gives the step and the position r that leaves, unless q reaches
its other bound first. With `row = e_r B^-1 A`:

    x -= step * alpha
    reduced -= reduced[q] / alpha[r] * row

Phase 1 minimizes the sum of infeasibilities: a basic variable costs -1 below its bounds, 1 above
them and 0 between, and those costs follow each step.

G. B. Dantzig, "Linear Programming and Extensions", Princeton University Press, 1963.
P. Wolfe, "The composite simplex algorithm", SIAM Review 7 (1965), 42-54.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, copysign, fabs
from cython.cimports.libc.string import memset
from cython.cimports.pivotry.basis.factored import FactoredBasis
from cython.cimports.pivotry.basis.reasons import LOST_ACCURACY, PIVOTS_DISAGREE
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER
from cython.cimports.pivotry.simplex.methods import PRIMAL_PHASE_1, PRIMAL_PHASE_2
from cython.cimports.pivotry.simplex.outcomes import GO_ON, INFEASIBLE, OPTIMAL, STUCK, UNBOUNDED
from cython.cimports.pivotry.simplex.pivoting import Pivoting
from cython.cimports.pivotry.simplex.primal_pricing import PrimalPricer
from cython.cimports.pivotry.simplex.primal_ratio import PrimalStep
from cython.cimports.pivotry.simplex.random import uniform
from cython.cimports.pivotry.simplex.retry import Retry
from cython.cimports.pivotry.simplex.state import State
from cython.cimports.pivotry.simplex.tolerances import (
    AGED_PRIMAL_MIN_PIVOT,
    AGED_UPDATES,
    BOUND_PERTURBATION,
    BOUND_SHARE,
    LENIENT_MIN_PIVOT,
    MIN_PIVOT,
    PERTURBED_TOLERANCES,
    PRIMAL_SMALL_PIVOT,
    PRIMAL_STALL,
    STALL_SIZE,
    ZERO_STEP,
)
from cython.cimports.pivotry.strategy.pricing import Pricing
from cython.cimports.pivotry.strategy.ratio_test import RatioTest


class PrimalSimplex:
    """Phase 2 never goes back to phase 1: a bound that rounding has violated is shifted, and falls
    to the dual method.
    """

    def __init__(self, pivoting: Pivoting, pricing: Pricing, ratio_test: RatioTest) -> None:
        self.pivoting = pivoting
        self.state: State = pivoting.state
        self.lu: FactoredBasis = pivoting.lu
        self.retry: Retry = pivoting.retry
        self.pricing = PrimalPricer(pivoting, pricing, False)
        self.ratio = PrimalStep(pivoting, ratio_test)
        self.cost_change = SparseVector(self.state.rows)
        self.infeasibilities = 0
        self.phase_one = self.perturbed = self.cold = False
        self.stalled = 0

    def begin(self, cold: cython.bint, perturb: cython.bint) -> cython.int:
        """Start from valid factors and true bounds."""
        self.phase_one, self.perturbed, self.cold = True, False, cold
        self.retry.start()
        self.stalled = 0
        if perturb:
            self.perturb_bounds()
        self.pricing.forget()
        return self.recompute(False)

    def run(self) -> cython.int:
        """The outcome holds for the working bounds, which may have been widened. INFEASIBLE comes
        without a proof.
        """
        outcome: cython.int = GO_ON
        while outcome == GO_ON:
            outcome = STUCK if self.pivoting.is_stuck() else self.iterate()
        return outcome

    def iterate(self) -> cython.int:
        entering = self.pricing.choose()
        if entering < 0:
            return self.no_entering()
        if self.pivoting.must_pause():
            return self.pricing.put_back(entering)
        self.pivoting.begin_iteration()
        self.lu.load_column(self.pivoting.column, entering)
        self.lu.ftran(self.pivoting.column, True)

        reduced = self.state.reduced[entering]
        direction = -copysign(1.0, reduced)
        position = self.ratio.choose(direction, fabs(reduced), self.min_pivot(), self.phase_one)
        bound = self.state.upper[entering] if direction > 0.0 else self.state.lower[entering]
        room = direction * (bound - self.state.value[entering])
        if room < INFINITY and room <= self.ratio.length:
            self.move(direction * room)
            self.pivoting.counters.flips += 1
            self.state.place(entering, AT_UPPER if direction > 0.0 else AT_LOWER)
            return self.after_step(entering, entering)
        if position < 0:
            return self.no_leaving(entering, direction)
        return self.pivot(entering, position, direction)

    def min_pivot(self) -> cython.double:
        """Older factors are noisier, so more of a column's small entries are really zeros."""
        if self.retry.lenient:
            return LENIENT_MIN_PIVOT
        return MIN_PIVOT if self.lu.updates < AGED_UPDATES else AGED_PRIMAL_MIN_PIVOT

    def pivot(
        self, entering: cython.int, position: cython.int, direction: cython.double
    ) -> cython.int:
        pivot = self.pivoting.column.value[position]
        if fabs(pivot) < PRIMAL_SMALL_PIVOT and not self.retry.lenient:
            return self.refuse(entering, LOST_ACCURACY)
        self.pivoting.rho.set_unit(position)
        self.lu.btran(self.pivoting.rho, position)
        if self.pivoting.distrust(pivot, self.pivoting.row.entry(self.pivoting.rho, entering)):
            return self.refuse(entering, PIVOTS_DISAGREE)
        self.pivoting.row.compute(self.pivoting.rho)
        self.pivoting.row.list_nonzeros()
        changed = self.pivoting.row.count
        self.pricing.update(position, entering)

        # Harris's test may pick a variable just past its bound. It stays there: no step back.
        step = direction * max(self.ratio.length, 0.0)
        self.move(step)
        leaving = self.state.basic[position]
        resting = self.state.x[position]
        self.state.x[position] = self.state.value[entering] + step

        dual_step = self.state.reduced[entering] / pivot
        self.pivoting.row.subtract_from_reduced(dual_step)
        self.state.reduced[entering] = 0.0
        self.state.reduced[leaving] = -dual_step
        if self.phase_one and self.state.cost[leaving] != 0.0:
            self.state.reduced[leaving] = -dual_step - self.state.cost[leaving]
            self.state.cost[leaving] = 0.0
            self.infeasibilities -= 1

        self.pivoting.exchange(position, entering, self.ratio.status)
        if self.ratio.length < 0.0:
            self.state.value[leaving] = resting
        if self.perturbed:
            self.widen(position, False)
        self.pricing.price(self.pivoting.row.index, changed)
        return self.after_step(entering, leaving)

    def move(self, step: cython.double) -> cython.void:
        x, index, value = self.state.x, self.pivoting.column.index, self.pivoting.column.value
        for k in range(self.pivoting.column.count):
            x[index[k]] -= step * value[index[k]]
        self.stalled = self.stalled + 1 if fabs(step) < ZERO_STEP else 0

    def after_step(self, entering: cython.int, leaving: cython.int) -> cython.int:
        self.pricing.price(cython.address(entering), 1)
        self.pricing.price(cython.address(leaving), 1)
        self.retry.stepped()
        reason = self.pivoting.end_iteration(entering, leaving)
        stalls: cython.bint = self.stalled > PRIMAL_STALL + self.state.rows // STALL_SIZE
        if stalls:
            self.pivoting.counters.stalls += 1
            self.perturb_bounds()
        if reason >= 0:
            return self.rebuild(reason)
        if stalls:
            return self.recompute(False)
        return self.update_phase_one_costs() if self.phase_one else GO_ON

    def violated_side(self, position: cython.int) -> cython.double:
        """The slope of a basic variable's infeasibility: its cost in phase 1."""
        x, tolerance = self.state.x[position], self.state.primal_tolerance
        if x < self.state.x_lower[position] - tolerance:
            return -1.0
        return 1.0 if x > self.state.x_upper[position] + tolerance else 0.0

    def update_phase_one_costs(self) -> cython.int:
        """Carry into the reduced costs the variables that became feasible, or infeasible."""
        self.cost_change.clear()
        for entry in range(self.pivoting.column.count):
            k = self.pivoting.column.index[entry]
            old, new = self.state.cost[self.state.basic[k]], self.violated_side(k)
            if new != old:
                self.infeasibilities += (new != 0.0) - (old != 0.0)
                self.state.cost[self.state.basic[k]] = new
                self.cost_change.value[k] = new - old
                self.cost_change.index[self.cost_change.count] = k
                self.cost_change.count += 1
        if self.infeasibilities == 0:
            return self.recompute(False)
        if self.cost_change.count:
            self.lu.btran(self.cost_change, -1)
            self.pivoting.row.compute(self.cost_change)
            self.pivoting.row.list_nonzeros()
            changed = self.pivoting.row.count
            self.pivoting.row.subtract_from_reduced(1.0)
            self.pricing.price(self.pivoting.row.index, changed)
        return GO_ON

    def perturb_bounds(self) -> cython.void:
        """Widen the bounds of the basic variables, and from now on of each that enters."""
        self.state.seed += 1
        self.perturbed = True
        self.stalled = 0
        for k in range(self.state.rows):
            self.widen(k, True)

    def widen(self, position: cython.int, again: cython.bint) -> cython.void:
        """A fixed variable is left alone, so that once it leaves it never comes back."""
        j = self.state.basic[position]
        lower, upper = self.state.lower[j], self.state.upper[j]
        if self.state.problem.lower[j] == self.state.problem.upper[j]:
            return
        size = max(BOUND_PERTURBATION, PERTURBED_TOLERANCES * self.state.primal_tolerance)
        size *= 1.0 + uniform(self.state.seed, j)
        if again or lower == self.state.problem.lower[j]:
            lower -= size * (1.0 + BOUND_SHARE * fabs(lower))
        if again or upper == self.state.problem.upper[j]:
            upper += size * (1.0 + BOUND_SHARE * fabs(upper))
        self.state.lower[j] = self.state.x_lower[position] = lower
        self.state.upper[j] = self.state.x_upper[position] = upper

    def shift_bounds(self) -> cython.void:
        """Move each violated bound to its variable. A fixed variable's bounds move together."""
        for k in range(self.state.rows):
            side = self.violated_side(k)
            if side != 0.0:
                j = self.state.basic[k]
                fixed: cython.bint = self.state.problem.lower[j] == self.state.problem.upper[j]
                margin = 0.0 if fixed else self.state.primal_tolerance
                if side < 0.0 or fixed:
                    self.state.lower[j] = self.state.x_lower[k] = self.state.x[k] - margin
                if side > 0.0 or fixed:
                    self.state.upper[j] = self.state.x_upper[k] = self.state.x[k] + margin

    def no_entering(self) -> cython.int:
        """Every reduced cost looks right. Make sure."""
        if self.retry.out_of_candidates():
            return INFEASIBLE if self.phase_one else OPTIMAL
        return self.recompute(True)

    def no_leaving(self, entering: cython.int, direction: cython.double) -> cython.int:
        """The column looks like an improving ray. Make sure."""
        if self.lu.updates:
            return self.rebuild(LOST_ACCURACY)
        if not self.retry.verified:
            return self.recompute(True)
        if self.phase_one:
            self.retry.setbacks += 1
            return self.refuse(entering, LOST_ACCURACY)
        if not self.retry.lenient and self.ratio.gather(direction, LENIENT_MIN_PIVOT, False):
            return self.refuse(entering, LOST_ACCURACY)
        self.pivoting.ray_variable = entering
        self.pivoting.ray_sign = direction
        return UNBOUNDED

    def refuse(self, entering: cython.int, reason: cython.int) -> cython.int:
        """Try again with fresh factors, or if they are fresh, with another variable."""
        if self.lu.updates:
            return self.rebuild(reason)
        self.pricing.set_aside(entering)
        self.retry.set_aside = True
        return GO_ON

    def rebuild(self, reason: cython.int) -> cython.int:
        if self.pivoting.factorize(reason):
            self.phase_one = True
            self.pricing.forget()
        self.pricing.follow_factorization()
        return self.recompute(False)

    def recompute(self, refine: cython.bint) -> cython.int:
        self.state.compute_primal()
        if refine:
            self.state.refine_primal()
        if self.phase_one:
            memset(self.state.cost, 0, self.state.variables * cython.sizeof(cython.double))
            self.infeasibilities = 0
            for k in range(self.state.rows):
                self.state.cost[self.state.basic[k]] = self.violated_side(k)
                self.infeasibilities += self.violated_side(k) != 0.0
            self.phase_one = self.infeasibilities > 0
            if not self.phase_one:
                self.state.use_true_costs()
        else:
            self.shift_bounds()
        self.pivoting.phase = PRIMAL_PHASE_1 if self.phase_one else PRIMAL_PHASE_2
        self.state.compute_duals(refine)
        self.pricing.start(self.cold)
        self.pricing.price_all()
        self.retry.repriced(refine)
        return GO_ON
