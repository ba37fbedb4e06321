"""The dual simplex method."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import copysign, fabs, sqrt
from cython.cimports.pivotry.basis.factored import FactoredBasis
from cython.cimports.pivotry.basis.reasons import LOST_ACCURACY, PIVOTS_DISAGREE, POLICY_ASKED
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER
from cython.cimports.pivotry.simplex import dual_feasibility
from cython.cimports.pivotry.simplex.dual_pricing import DualSteepestEdge
from cython.cimports.pivotry.simplex.dual_ratio import BoundFlipping
from cython.cimports.pivotry.simplex.outcomes import GO_ON, INFEASIBLE, OPTIMAL, STUCK
from cython.cimports.pivotry.simplex.pivoting import Pivoting
from cython.cimports.pivotry.simplex.state import State

# The relative size of the cost perturbation. A large one saves more dual iterations than its
# clean-up costs. One against stalling must not undo a solve that is nearly done.
STALL_PERTURBATION = cython.declare(cython.double, 1e-6)
PERTURBATION = cython.declare(cython.double, 1e-4)
# A wrong-signed reduced cost below this is shifted away: it is not worth a phase 1 or a flip.
SMALL_INFEASIBILITY = cython.declare(cython.double, 1e-5)
# Steps of length zero in a row that count as stalling, and bring a new perturbation.
STALL = cython.declare(cython.int, 100)
# Values are computed afresh once factorizations have cost this much for each entry of the matrix.
RECOMPUTE_WORK = cython.declare(cython.double, 4.0)
# A pivot below this is taken only if no other infeasible position offers a larger one.
SMALL_PIVOT = cython.declare(cython.double, 1e-7)
# Entries of a pivot row below this share of the norm of rho may be rounding error.
NOISE = cython.declare(cython.double, 1e-14)


class DualSimplex:
    """Keeps the reduced costs feasible and removes primal infeasibility.

    `verified` says that `x` has been refined since the last pivot. `set_aside` says that some
    positions were passed over for poor pivots, and `lenient` that only such positions are left.
    """

    def __init__(self, pivoting: Pivoting) -> None:
        self.pivoting = pivoting
        self.state: State = pivoting.state
        self.lu: FactoredBasis = pivoting.lu
        self.pricing = DualSteepestEdge(self.state)
        self.ratio = BoundFlipping(self.state, pivoting.row, pivoting.breakpoints)
        self.verified = False
        self.set_aside = False
        self.lenient = False
        self.stalled = 0
        self.work_at_recompute = 0.0

    def run(self, perturb: cython.bint, phase_one: cython.bint) -> cython.int:
        """Start from valid factors, true bounds and fresh duals. OPTIMAL means primal feasible,
        and optimal for the working costs, which may have been perturbed and shifted.
        """
        if phase_one and dual_feasibility.unboxed_infeasibility(self.state) > SMALL_INFEASIBILITY:
            dual_feasibility.use_phase_one_bounds(self.state)
            dual_feasibility.make_dual_feasible(self.state, 0.0)
            if perturb:
                dual_feasibility.perturb_costs(self.state, PERTURBATION)
            self.run_phase(0)
            self.state.use_true_bounds()
            self.state.use_true_costs()
            self.state.compute_duals(False)
        # What infeasibility phase 1 leaves is shifted, and falls to the primal method.
        dual_feasibility.make_dual_feasible(self.state, 0.0 if perturb else SMALL_INFEASIBILITY)
        if perturb:
            dual_feasibility.perturb_costs(self.state, PERTURBATION)
        return self.run_phase(1)

    def run_phase(self, phase: cython.int) -> cython.int:
        self.pivoting.phase = phase
        self.state.compute_primal()
        self.pricing.price_all()
        self.verified = self.set_aside = self.lenient = False
        self.stalled = 0
        self.work_at_recompute = self.lu.total_factor_work
        outcome: cython.int = GO_ON
        while outcome == GO_ON:
            outcome = STUCK if self.pivoting.is_stuck() else self.iterate()
        return outcome

    def iterate(self) -> cython.int:
        position = self.pricing.choose()
        if position < 0:
            return self.no_leaving()
        self.pivoting.begin_iteration()
        self.pivoting.rho.set_unit(position)
        self.lu.btran(self.pivoting.rho, position)
        if not self.pricing.confirm(position, self.pivoting.rho):
            return GO_ON

        self.pivoting.row.compute(self.pivoting.rho)
        excess = self.excess(position)
        entering = self.ratio.choose(excess, self.min_pivot())
        if entering < 0:
            return self.no_entering(position)
        if fabs(self.ratio.pivot) < SMALL_PIVOT and not self.lenient:
            return self.refuse(position, LOST_ACCURACY)

        self.lu.load_column(self.pivoting.column, entering)
        self.pricing.tau.copy_from(self.pivoting.rho)
        self.lu.ftran_pair(self.pivoting.column, self.pricing.tau)
        pivot = self.pivoting.column.value[position]
        if self.pivoting.distrust(pivot, self.ratio.pivot):
            return self.refuse(position, PIVOTS_DISAGREE)

        leaving = self.state.basic[position]
        self.update_duals(entering, leaving)
        if self.ratio.flip():
            self.pricing.subtract(self.ratio.flips)
        bound = self.state.x_upper[position] if excess > 0.0 else self.state.x_lower[position]
        step = (self.state.x[position] - bound) / pivot
        self.pricing.advance(position, self.pivoting.column, step)
        self.state.x[position] = self.state.value[entering] + step
        self.pivoting.exchange(position, entering, AT_UPPER if excess > 0.0 else AT_LOWER)
        self.pricing.price(position)

        self.verified = self.lenient = False
        if self.stalled > STALL + self.state.variables // 200:
            self.stalled = 0
            dual_feasibility.perturb_costs(self.state, STALL_PERTURBATION)
        reason = self.pivoting.end_iteration(entering, leaving)
        return self.rebuild(reason) if reason >= 0 else GO_ON

    def excess(self, position: cython.int) -> cython.double:
        x = self.state.x[position]
        return x - min(max(x, self.state.x_lower[position]), self.state.x_upper[position])

    def min_pivot(self) -> cython.double:
        """Older factors are noisier, so more of a pivot row's small entries are really zeros."""
        if self.lenient:
            return 1e-11
        return 1e-9 if self.lu.updates < 10 else 3e-8 if self.lu.updates < 20 else 1e-6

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
        self.stalled = self.stalled + 1 if fabs(step) < 1e-12 else 0

    def no_leaving(self) -> cython.int:
        """Every position looks feasible. Make sure."""
        if self.verified and not self.set_aside:
            return OPTIMAL
        if self.verified:
            self.pivoting.setbacks += self.lenient
            self.lenient = True
        elif self.state.refine_primal() > self.state.primal_tolerance and self.lu.updates:
            self.rebuild(LOST_ACCURACY)
            self.state.refine_primal()
        self.verified = True
        self.set_aside = False
        self.pricing.price_all()
        return GO_ON

    def no_entering(self, position: cython.int) -> cython.int:
        """The row looks like a proof of infeasibility. Make sure."""
        if self.lu.updates:
            return self.rebuild(LOST_ACCURACY)
        if not self.verified:
            self.state.refine_primal()
            self.verified = True
            self.pricing.price_all()
            return GO_ON
        excess = self.excess(position)
        noise = NOISE * sqrt(self.pricing.weight[position])
        if not self.lenient and self.ratio.has_small_pivots(excess, noise):
            return self.refuse(position, LOST_ACCURACY)
        self.pivoting.ray_position = position
        self.pivoting.ray_sign = copysign(1.0, excess)
        return INFEASIBLE

    def refuse(self, position: cython.int, reason: cython.int) -> cython.int:
        """Try again with fresh factors, or if they are fresh, with another position."""
        if self.lu.updates:
            return self.rebuild(reason)
        self.pricing.set_aside(position)
        self.set_aside = True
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
        price = RECOMPUTE_WORK * (self.state.problem.nonzeros + 4.0 * self.state.variables)
        if dependent or reason != POLICY_ASKED or spent >= price:
            self.work_at_recompute = self.lu.total_factor_work
            self.state.compute_duals(False)
            dual_feasibility.make_dual_feasible(self.state, SMALL_INFEASIBILITY)
            self.state.compute_primal()
        self.verified = self.set_aside = False
        self.pricing.price_all()
        return GO_ON
