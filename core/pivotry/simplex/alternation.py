"""The two methods in turn, until one basis is optimal for the true costs and bounds.

The dual method perturbs and shifts costs, and the primal one bounds. When either ends, the true
ones return, and the other method removes what infeasibility that leaves.
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.pivotry.simplex.dual import DualSimplex
from cython.cimports.pivotry.simplex.method_choice import has_many_flips, suits_primal
from cython.cimports.pivotry.simplex.methods import AUTO, PRIMAL
from cython.cimports.pivotry.simplex.outcomes import (
    GO_ON,
    INFEASIBLE,
    OPTIMAL,
    PAUSED,
    STUCK,
    UNBOUNDED,
)
from cython.cimports.pivotry.simplex.pivoting import Pivoting
from cython.cimports.pivotry.simplex.primal import PrimalSimplex
from cython.cimports.pivotry.simplex.rules import serving
from cython.cimports.pivotry.simplex.stages import CRASHED, CROSSED, GUESSED, NO_BASIS, SOLVED
from cython.cimports.pivotry.simplex.state import State
from cython.cimports.pivotry.simplex.tolerances import MAX_TURNS

# The primal method does not update the dual weights. This many of its pivots spoil only a few.
FEW_PIVOTS = cython.declare(cython.int, 50)


class Alternation:
    """Unless `begin` has an outcome at once, `run` goes on to one, or to a pause."""

    def __init__(self, pivoting: Pivoting, perturb: cython.bint, tighten: cython.bint) -> None:
        self.follow(pivoting)
        self.may_perturb, self.may_tighten = perturb, tighten
        self.primal_error = self.dual_error = 0.0

    def use(self, pricing: Any, ratio_test: Any) -> cython.int:
        self.pricing, self.ratio_test = pricing, ratio_test
        rules = serving(pricing, "dual"), serving(ratio_test, "dual")
        self.dual: DualSimplex = DualSimplex(self.pivoting, *rules)
        self.primal: PrimalSimplex | None = None
        return 0

    def follow(self, pivoting: Pivoting) -> cython.int:
        """Work on other columns. The dual method stays that of the former ones and only holds the
        weights until `renew_dual`, as column generation may never need it again.
        """
        self.pivoting, self.primal = pivoting, None
        self.state: State = pivoting.state
        return 0

    def renew_dual(self) -> cython.int:
        if self.dual.state is not self.state:
            with cython.gil:
                former = self.dual.pricing
                self.dual = DualSimplex(self.pivoting, former.rule, self.dual.ratio.rule)
                for k in range(self.state.rows):
                    self.dual.pricing.weight[k] = former.weight[k]
        return 0

    def factorize(self, reason: cython.int) -> cython.int:
        """Return how many dependent columns were replaced. The dual weights follow the basis."""
        self.renew_dual()
        return self.dual.factorize(reason)

    def begin(self, method: cython.int, stage: cython.int) -> cython.int:
        """Start from valid factors, and the true costs and bounds."""
        cold: cython.bint = stage in (NO_BASIS, CRASHED, GUESSED)
        self.state.compute_duals(not cold)
        self.turn, self.use_primal = 0, method == PRIMAL
        if stage not in (NO_BASIS, CRASHED):
            if stage != SOLVED:
                self.state.compute_primal()
                self.state.refine_primal()
            if self.is_optimal():
                return OPTIMAL
            if method == AUTO:
                self.use_primal = self.primal_error <= self.state.primal_tolerance
        elif method == AUTO and self.may_tighten:
            self.renew_dual()
            self.use_primal = suits_primal(self.state, self.dual.implied) != 0
        return self.begin_turn(cold, stage != CROSSED)

    def run(self) -> cython.int:
        outcome: cython.int = GO_ON
        while outcome == GO_ON:
            if self.use_primal and self.primal is not None:
                outcome = self.primal.run()
            else:
                outcome = self.dual.run()
            if outcome != PAUSED:
                outcome = self.end_turn(outcome)
        return outcome

    def begin_turn(self, cold: cython.bint, phase_one: cython.bint) -> cython.int:
        perturb: cython.bint = cold and self.may_perturb
        if not self.use_primal:
            self.renew_dual()
            return self.dual.begin(cold, perturb, phase_one, cold and self.may_tighten)
        if self.primal is None:
            with cython.gil:
                rules = serving(self.pricing, "primal"), serving(self.ratio_test, "primal")
                self.primal = PrimalSimplex(self.pivoting, *rules)
        self.iterations_before = self.pivoting.iterations
        self.factorizations_before = self.state.lu.factorizations
        self.dual.pricing.started = False
        return self.primal.begin(cold, perturb)

    def end_turn(self, outcome: cython.int) -> cython.int:
        """Return the outcome if it stands for the true problem. Otherwise begin the next turn."""
        self.restore(outcome)
        if outcome == STUCK or (outcome == INFEASIBLE and not self.use_primal):
            return outcome
        if outcome == OPTIMAL and self.is_optimal():
            return outcome
        tolerance = self.state.primal_tolerance
        if outcome == UNBOUNDED and self.state.primal_infeasibility() <= tolerance:
            return outcome
        # The primal method would take an iteration for each flip. The dual makes them at once.
        first_dual: cython.bint = self.turn == 0 and not self.use_primal
        if not (first_dual and outcome == OPTIMAL and has_many_flips(self.state)):
            self.use_primal = not self.use_primal
        self.turn += 1
        return self.begin_turn(False, False) if self.turn < MAX_TURNS else STUCK

    def restore(self, outcome: cython.int) -> cython.int:
        """Bring back the true bounds and costs, with their values and duals."""
        if self.use_primal:
            # A factorization moves all the dual weights to other positions.
            moved: cython.bint = self.state.lu.factorizations > self.factorizations_before
            if moved or self.pivoting.iterations > self.iterations_before + FEW_PIVOTS:
                self.dual.pricing.forget()
            self.state.use_true_bounds()
            self.state.compute_primal()
            self.state.refine_primal()
            if outcome == OPTIMAL:
                return 0
        self.state.use_true_costs()
        return self.state.compute_duals(True)

    def is_optimal(self) -> cython.bint:
        self.primal_error = self.state.primal_infeasibility()
        self.dual_error = self.state.dual_infeasibility()
        return (
            self.primal_error <= self.state.primal_tolerance
            and self.dual_error <= self.state.dual_tolerance
        )
