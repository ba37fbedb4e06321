"""The dual simplex method: keep the reduced costs feasible, and remove primal infeasibility.

An iteration picks a position r whose variable is outside its bounds, and forms that row of the
tableau: `rho = e_r B^-1` and `row = rho A`. The ratio test picks the entering variable q, whose
column is `alpha = B^-1 a_q`. The leaving variable goes to the bound that it violated:

    reduced -= reduced[q] / row[q] * row
    x -= (x[r] - bound) / alpha[r] * alpha

C. E. Lemke, "The dual method of solving the linear programming problem", Naval Research Logistics
Quarterly 1 (1954), 36-47.
A. Koberstein, "The dual simplex method, techniques for a fast and stable implementation",
PhD thesis, University of Paderborn, 2005.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import copysign, fabs, sqrt
from cython.cimports.pivotry.basis.factored import FactoredBasis
from cython.cimports.pivotry.basis.reasons import LOST_ACCURACY, PIVOTS_DISAGREE, POLICY_ASKED
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER
from cython.cimports.pivotry.simplex import dual_feasibility
from cython.cimports.pivotry.simplex.dual_pricing import DualPricer
from cython.cimports.pivotry.simplex.dual_ratio import DualStep
from cython.cimports.pivotry.simplex.implied_bounds import ImpliedBounds
from cython.cimports.pivotry.simplex.methods import DUAL_PHASE_1, DUAL_PHASE_2
from cython.cimports.pivotry.simplex.outcomes import GO_ON, INFEASIBLE, OPTIMAL, PAUSED, STUCK
from cython.cimports.pivotry.simplex.pivoting import Pivoting
from cython.cimports.pivotry.simplex.retry import Retry
from cython.cimports.pivotry.simplex.sifting import Sieve
from cython.cimports.pivotry.simplex.state import State
from cython.cimports.pivotry.simplex.tolerances import (
    AGED_DUAL_MIN_PIVOT,
    AGED_UPDATES,
    COST_PERTURBATION,
    DUAL_SMALL_PIVOT,
    DUAL_STALL,
    LENIENT_MIN_PIVOT,
    MIN_PIVOT,
    OLD_DUAL_MIN_PIVOT,
    OLD_UPDATES,
    ROW_NOISE,
    SMALL_INFEASIBILITY,
    STALL_PERTURBATION,
    STALL_SIZE,
    ZERO_STEP,
)
from cython.cimports.pivotry.strategy.pricing import Pricing
from cython.cimports.pivotry.strategy.ratio_test import RatioTest

# Values are computed afresh once factorizations have cost this much for each entry of the matrix.
RECOMPUTE_WORK = cython.declare(cython.double, 4.0)
# A variable costs as much to compute afresh as this many entries do.
VARIABLE_WORK = cython.declare(cython.double, 4.0)


class DualSimplex:
    """Both phases run the same iteration. Phase 1 differs only in its bounds."""

    def __init__(self, pivoting: Pivoting, pricing: Pricing, ratio_test: RatioTest) -> None:
        self.pivoting = pivoting
        self.state: State = pivoting.state
        self.lu: FactoredBasis = pivoting.lu
        self.retry: Retry = pivoting.retry
        self.pricing = DualPricer(pivoting, pricing, True)
        self.ratio = DualStep(pivoting, ratio_test)
        self.implied = ImpliedBounds(self.state, pivoting.row)
        self.sieve = Sieve(pivoting)
        self.stalled = 0
        self.work_at_recompute = 0.0

    def begin(
        self, cold: cython.bint, perturb: cython.bint, phase_one: cython.bint, tighten: cython.bint
    ) -> cython.int:
        """Start from valid factors, true bounds and fresh duals."""
        self.cold, self.perturb, self.sift = cold, perturb, tighten
        self.tightened = tighten and self.implied.find() != 0
        if self.tightened:
            self.implied.use()
        if phase_one and dual_feasibility.unboxed_infeasibility(self.state) > SMALL_INFEASIBILITY:
            dual_feasibility.use_phase_one_bounds(self.state)
            return self.begin_phase(DUAL_PHASE_1)
        return self.begin_phase(DUAL_PHASE_2)

    def run(self) -> cython.int:
        """OPTIMAL means primal feasible, and optimal for the working costs, which may have been
        perturbed and shifted.
        """
        outcome: cython.int = GO_ON
        while outcome == GO_ON:
            outcome = STUCK if self.pivoting.is_stuck() else self.iterate()
            if outcome not in (GO_ON, PAUSED):
                outcome = self.end_phase(outcome)
        return outcome

    def begin_phase(self, phase: cython.int) -> cython.int:
        # What infeasibility phase 1 leaves is shifted, and falls to the primal method.
        flip_all: cython.bint = self.perturb or phase == DUAL_PHASE_1
        dual_feasibility.make_dual_feasible(self.state, 0.0 if flip_all else SMALL_INFEASIBILITY)
        if self.perturb:
            dual_feasibility.perturb_costs(self.state, COST_PERTURBATION)
        self.pivoting.phase = phase
        self.state.compute_primal()
        self.pricing.start(self.cold)
        self.pricing.price_all()
        self.retry.start()
        self.stalled = 0
        self.work_at_recompute = self.lu.total_factor_work
        self.sieve.start(self.sift and phase == DUAL_PHASE_2)
        return GO_ON

    def end_phase(self, outcome: cython.int) -> cython.int:
        self.sieve.wake_all()
        if self.pivoting.phase == DUAL_PHASE_1:
            self.state.use_true_bounds()
            self.state.use_true_costs()
            self.state.compute_duals(False)
            if self.tightened:
                self.implied.use()
            return self.begin_phase(DUAL_PHASE_2)
        if self.tightened:
            self.state.use_true_bounds()
            if outcome == INFEASIBLE:
                return self.begin(False, False, False, False)  # A proof needs the true bounds.
        if (self.tightened or self.perturb) and outcome == OPTIMAL:
            # Afresh, so that x owes not even its last bit to bounds that were met on the way.
            self.state.compute_primal()
            self.state.refine_primal()
        return outcome

    def iterate(self) -> cython.int:
        position = self.pricing.choose()
        if position < 0:
            return self.no_leaving()
        if self.pivoting.must_pause():
            return self.pricing.put_back(position)
        self.pivoting.begin_iteration()
        self.pivoting.rho.set_unit(position)
        self.lu.btran(self.pivoting.rho, position)
        if not self.pricing.confirm(position):
            return GO_ON

        self.pivoting.row.compute(self.pivoting.rho)
        excess = self.excess(position)
        entering = self.ratio.choose(excess, self.min_pivot())
        if entering < 0:
            return self.no_entering(position)
        if fabs(self.ratio.pivot) < DUAL_SMALL_PIVOT and not self.retry.lenient:
            return self.refuse(position, LOST_ACCURACY)

        self.solve_column(entering)
        pivot = self.pivoting.column.value[position]
        if self.pivoting.distrust(pivot, self.ratio.pivot):
            return self.refuse(position, PIVOTS_DISAGREE)

        leaving = self.state.basic[position]
        if self.ratio.flip():
            self.pricing.move(self.ratio.flips, 1.0)
        self.pricing.update(position, entering)
        self.update_duals(entering, leaving)
        bound = self.state.x_upper[position] if excess > 0.0 else self.state.x_lower[position]
        step = (self.state.x[position] - bound) / pivot
        self.pricing.move(self.pivoting.column, step)
        self.state.x[position] = self.state.value[entering] + step
        self.pivoting.exchange(position, entering, AT_UPPER if excess > 0.0 else AT_LOWER)
        self.pricing.price(position)

        self.retry.stepped()
        if self.stalled > DUAL_STALL + self.state.variables // STALL_SIZE:
            self.stalled = 0
            self.pivoting.counters.stalls += 1
            dual_feasibility.perturb_costs(self.state, STALL_PERTURBATION)
        reason = self.pivoting.end_iteration(entering, leaving)
        return self.rebuild(reason) if reason >= 0 else GO_ON

    def solve_column(self, entering: cython.int) -> cython.int:
        self.lu.load_column(self.pivoting.column, entering)
        if not self.pricing.wants_tau:
            return self.lu.ftran(self.pivoting.column, True)
        self.pricing.tau.copy_from(self.pivoting.rho)
        return self.lu.ftran_pair(self.pivoting.column, self.pricing.tau)

    def excess(self, position: cython.int) -> cython.double:
        x = self.state.x[position]
        return x - min(max(x, self.state.x_lower[position]), self.state.x_upper[position])

    def min_pivot(self) -> cython.double:
        """Older factors are noisier, so more of a pivot row's small entries are really zeros."""
        if self.retry.lenient:
            return LENIENT_MIN_PIVOT
        if self.lu.updates < AGED_UPDATES:
            return MIN_PIVOT
        return AGED_DUAL_MIN_PIVOT if self.lu.updates < OLD_UPDATES else OLD_DUAL_MIN_PIVOT

    def update_duals(self, entering: cython.int, leaving: cython.int) -> cython.void:
        reduced = self.state.reduced[entering]
        step = 0.0
        if self.state.move[entering] * reduced < 0.0:
            # Harris's test allowed this sign. A step backwards could cycle, so shift instead.
            cost = self.state.cost
            cost[entering] -= reduced
        else:
            step = reduced / self.ratio.pivot
        if step != 0.0:
            self.pivoting.row.subtract_from_reduced(step)
        self.state.reduced[entering] = 0.0
        self.state.reduced[leaving] = -step
        self.stalled = self.stalled + 1 if fabs(step) < ZERO_STEP else 0

    def no_leaving(self) -> cython.int:
        """Every position looks feasible. Make sure."""
        if self.sieve.in_use and self.pivoting.iterations > self.sieve.iterations_at_look:
            return self.recompute()
        if self.retry.out_of_candidates():
            return OPTIMAL
        if not self.retry.verified:
            change = self.state.refine_primal()
            if change > self.state.primal_tolerance and self.lu.updates:
                self.rebuild(LOST_ACCURACY)
                self.state.refine_primal()
        return self.reprice(True)

    def no_entering(self, position: cython.int) -> cython.int:
        """The row looks like a proof of infeasibility. Make sure."""
        if self.sieve.in_use:
            self.sieve.interrupt()
            return self.recompute()
        if self.lu.updates:
            return self.rebuild(LOST_ACCURACY)
        if not self.retry.verified:
            self.state.refine_primal()
            return self.reprice(True)
        excess = self.excess(position)
        noise = ROW_NOISE * sqrt(self.pivoting.rho.squared_norm())
        if not self.retry.lenient and self.ratio.has_small_pivots(excess, noise):
            return self.refuse(position, LOST_ACCURACY)
        self.pivoting.ray_position = position
        self.pivoting.ray_sign = copysign(1.0, excess)
        return INFEASIBLE

    def refuse(self, position: cython.int, reason: cython.int) -> cython.int:
        """Try again with fresh factors, or if they are fresh, with another position."""
        if self.lu.updates:
            return self.rebuild(reason)
        self.pricing.set_aside(position)
        self.retry.set_aside = True
        return GO_ON

    def factorize(self, reason: cython.int) -> cython.int:
        dependent = self.pivoting.factorize(reason)
        self.pricing.follow_factorization()
        for k in range(self.state.rows - dependent, self.state.rows):
            self.pricing.weight[k] = 1.0
        return dependent

    def rebuild(self, reason: cython.int) -> cython.int:
        """Factorize, and compute the values afresh unless that would cost more than it did."""
        dependent = self.factorize(reason)
        spent = self.lu.total_factor_work - self.work_at_recompute
        size = self.state.problem.nonzeros + VARIABLE_WORK * self.state.variables
        stale: cython.bint = spent >= RECOMPUTE_WORK * size or self.sieve.is_due()
        if dependent or reason != POLICY_ASKED or stale:
            return self.recompute()
        return self.reprice(False)

    def recompute(self) -> cython.int:
        self.work_at_recompute = self.lu.total_factor_work
        self.state.compute_duals(False)
        if self.sieve.in_use or self.sieve.is_due():
            self.sieve.sift()
        dual_feasibility.make_dual_feasible(self.state, SMALL_INFEASIBILITY)
        self.state.compute_primal()
        return self.reprice(False)

    def reprice(self, refined: cython.bint) -> cython.int:
        self.retry.repriced(refined)
        self.pricing.price_all()
        return GO_ON
