"""The two methods in turn, until one basis is optimal for the true costs and bounds."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.pivotry.basis.factored import FactoredBasis
from cython.cimports.pivotry.basis.reasons import NEW_BASIS
from cython.cimports.pivotry.basis.schedule import Schedule
from cython.cimports.pivotry.memory import copy_doubles, copy_ints, doubles_of, flags_of, ints_of
from cython.cimports.pivotry.monitor import Monitor
from cython.cimports.pivotry.simplex import solution, solves, start
from cython.cimports.pivotry.simplex.dual import DualSimplex
from cython.cimports.pivotry.simplex.method_choice import has_many_flips, suits_primal
from cython.cimports.pivotry.simplex.methods import (
    AUTO,
    CROSSOVER,
    DUAL,
    DUAL_PHASE_1,
    DUAL_PHASE_2,
    PRIMAL,
    PRIMAL_PHASE_1,
    PRIMAL_PHASE_2,
)
from cython.cimports.pivotry.simplex.outcomes import INFEASIBLE, OPTIMAL, STUCK, UNBOUNDED
from cython.cimports.pivotry.simplex.pivoting import Pivoting
from cython.cimports.pivotry.simplex.primal import PrimalSimplex
from cython.cimports.pivotry.simplex.rules import serving
from cython.cimports.pivotry.simplex.scaled import ScaledProblem
from cython.cimports.pivotry.simplex.solution import SimplexStats
from cython.cimports.pivotry.simplex.starting import Starter
from cython.cimports.pivotry.simplex.state import State
from cython.cimports.pivotry.simplex.tolerances import MAX_TURNS

from pivotry.model.arrays import Flags, Floats, Ints
from pivotry.model.basis import Basis
from pivotry.model.problem import Problem, Vertex
from pivotry.model.result import Status
from pivotry.simplex.pivoting import IterationLimitReached
from pivotry.simplex.starting import TakeOver
from pivotry.strategy.config import DEFAULTS, Config, Strategies, create_default
from pivotry.strategy.option import name_of
from pivotry.strategy.registry import fault

PHASES = {
    DUAL_PHASE_1: "dual phase 1",
    DUAL_PHASE_2: "dual phase 2",
    PRIMAL_PHASE_1: "primal phase 1",
    PRIMAL_PHASE_2: "primal phase 2",
    CROSSOVER: "crossover",
}
_METHODS = {"auto": AUTO, "dual": DUAL, "primal": PRIMAL}
_STATUSES = {
    OPTIMAL: Status.OPTIMAL,
    INFEASIBLE: Status.INFEASIBLE,
    UNBOUNDED: Status.UNBOUNDED,
    STUCK: Status.NUMERICAL_FAILURE,
}

# Each perturbation takes the next seed, so the user's seeds are set this many bits apart.
SEED_BITS = 20
# Beyond any run, with room left to add the iterations already done.
NO_LIMIT = 2**62
# The primal method does not update the dual weights. This many of its pivots spoil only a few.
FEW_PIVOTS = cython.declare(cython.int, 50)
# Up to this size, iterations are so short that taking the GIL for a strategy at each would show.
# It is then kept, and the interpreter lets other threads in whenever the strategy runs.
GIL_ROWS = cython.declare(cython.int, 1000)


class Engine:
    """Solves one problem, and again after changes to its costs and bounds, from the last basis.

    Its outcomes are claims about the scaled problem, which the caller has yet to check.
    Variables are numbered with the columns first and then the rows.
    """

    def __init__(
        self, problem: ScaledProblem, strategies: Strategies, config: Config, monitor: Monitor
    ) -> None:
        self.problem = problem
        self.monitor = monitor
        self.strategies = strategies
        self.pricing, self.ratio_test = strategies.pricing, strategies.ratio_test
        self.starter = Starter(problem, strategies.start, config.threads, monitor)
        self.may_perturb = config.perturb
        self.may_tighten = False
        self.lu = FactoredBasis(
            problem.matrix,
            problem.rows,
            problem.columns,
            strategies.pivot_search,
            strategies.updater,
            config.pivot_threshold,
            monitor,
        )
        self.state = State(problem, self.lu)
        self.state.seed = config.seed << SEED_BITS
        self.schedule = Schedule(SimplexStats(self.state), strategies.refactor)
        self.pivoting = Pivoting(self.state, self.schedule)
        self.make_methods()
        self.cold = True
        self.guessed = False
        self.nearly_done = False
        self.solved = False
        self.repairs = 0
        self.unproven = False
        self.primal_error = 0.0
        self.dual_error = 0.0
        start.use_slack_basis(self.state)

    def make_methods(self) -> cython.int:
        rules = serving(self.pricing, "dual"), serving(self.ratio_test, "dual")
        self.dual = DualSimplex(self.pivoting, *rules)
        self.primal: PrimalSimplex | None = None
        return 0

    def renew_dual(self) -> cython.int:
        """Call before the dual method works. After `set_columns` it is still that of the former
        columns and only holds the weights, as column generation may never need it again.
        """
        if self.dual.state is not self.state:
            with cython.gil:
                former = self.dual.pricing
                self.dual = DualSimplex(self.pivoting, former.rule, self.dual.ratio.rule)
                for k in range(self.state.rows):
                    self.dual.pricing.weight[k] = former.weight[k]
        return 0

    def refactorize(self, reason: cython.int) -> cython.int:
        """Return how many dependent columns were replaced. The dual weights follow the basis."""
        self.renew_dual()
        return self.dual.factorize(reason)

    def fall_back(self) -> list[Any]:
        """Go on with the default pricing rule and ratio test. Returns those that this replaces."""
        rules = self.pricing, self.ratio_test
        others = [rule for rule in rules if name_of(type(rule)) != DEFAULTS[rule.kind]]
        if others:
            self.pricing, self.ratio_test = create_default("pricing"), create_default("ratio_test")
            self.make_methods()
        return others

    def set_basis(self, columns: Flags, rows: Flags) -> None:
        """Start from these statuses. Too many or too few basic ones are put right with slacks."""
        self.take_statuses(columns, rows)
        self.dual.pricing.forget()

    def take_statuses(self, columns: Flags, rows: Flags) -> cython.int:
        if (len(rows), len(columns)) != (self.problem.rows, self.problem.columns):
            raise ValueError("the basis has another shape than the problem")
        self.repairs = start.use_basis(self.state, flags_of(columns), flags_of(rows))
        self.unproven = True
        self.solved = self.cold = self.pivoting.row.arranged = False
        return 0

    def set_columns(self, problem: ScaledProblem, columns: Flags, rows: Flags, basic: Ints) -> None:
        """Take a problem with other nonbasic columns, and keep the factors and weights. `basic`
        holds the new numbers of the basic variables, whose scaled columns must be as they were.
        """
        valid, seed = self.lu.valid, self.state.seed
        self.problem = problem
        self.lu.matrix = self.lu.ordering.matrix = problem.matrix
        self.lu.first_slack = problem.columns
        self.state = State(problem, self.lu)
        self.state.seed = seed
        # A policy may have kept the statistics, so the same object must follow the new state.
        stats = cython.cast(SimplexStats, self.schedule.stats)
        stats.state, stats.columns = self.state, problem.columns
        stats.input_nonzeros = problem.nonzeros
        self.pivoting = Pivoting(self.state, self.schedule)
        self.primal = None
        self.take_statuses(columns, rows)
        variables = ints_of(basic)
        for k in range(problem.rows):
            self.state.basic[k] = variables[k]
        self.state.reconcile()
        self.lu.valid = valid

    def weights(self) -> Floats:
        """The dual method's pricing weights, by position."""
        return copy_doubles(self.dual.pricing.weight, self.state.rows)

    def set_weights(self, by_variable: Floats) -> None:
        weights = doubles_of(by_variable)
        for k in range(self.state.rows):
            self.dual.pricing.weight[k] = weights[self.state.basic[k]]

    def set_vectors(self, problem: Problem) -> None:
        """Take new costs and bounds for the same matrix, keeping basis, factors and weights."""
        if problem.matrix.shape != (self.problem.rows, self.problem.columns):
            raise ValueError("the problem has changed its shape")
        if self.problem.load_vectors(problem):
            self.pivoting.row.arranged = False
        self.problem.choose_units()

    def magnify(
        self,
        costs: Floats,
        lower: Floats,
        upper: Floats,
        origin: Floats | None,
        value_zoom: float,
        price_zoom: float,
    ) -> None:
        """Take an equivalent problem, with values and prices enlarged by two powers of two, until
        the next `set_vectors`. Its vectors are by variable, so that rows have costs too, and its
        columns are measured from `origin`.
        """
        self.problem.magnify(costs, lower, upper, origin, value_zoom, price_zoom)
        self.pivoting.row.arranged = False

    def factorize(self) -> Flags:
        """Make the factors fresh. Return the statuses, by variable, which a repair may change."""
        self.cold = self.solved = False
        self.state.use_true_bounds()
        if not self.lu.valid or self.lu.updates:
            with self.monitor:
                self.refactorize(NEW_BASIS)
        vertex = self.vertex()
        return np.concatenate((vertex.column_status, vertex.row_status))

    def solve_columns(self, by_row: Floats) -> Floats:
        with self.monitor:
            return solves.solve_columns(self.state, by_row)

    def solve_rows(self, by_column: Floats) -> Floats:
        with self.monitor:
            return solves.solve_rows(self.state, by_column)

    def run(
        self,
        method: str,
        primal_tolerance: float,
        dual_tolerance: float,
        iteration_limit: int | None = None,
        observer: Callable[[int, int], object] | None = None,
    ) -> Status:
        """Iterate, at most `iteration_limit` more times. No lower bound may be above its upper.

        The monitor and the observer may raise, and the basis reached is then still valid.
        """
        code: cython.int = _METHODS[method]
        self.state.set_tolerances(primal_tolerance, dual_tolerance)
        done = self.pivoting.iterations
        self.pivoting.iteration_limit = done + (
            NO_LIMIT if iteration_limit is None else iteration_limit
        )
        self.pivoting.watchdog.start(done)
        self.pivoting.retry.setbacks = 0
        self.pivoting.observer = observer
        outcome: cython.int = STUCK
        try:
            with self.monitor:
                self.starter.method = method
                outcome = self.run_from_starts(code)
        except IterationLimitReached:
            return Status.ITERATION_LIMIT
        except BaseException:
            self.state.reconcile()
            self.lu.valid = self.pivoting.row.arranged = False
            raise
        finally:
            self.pivoting.observer = self.pivoting.reconsider = None
            self.pivoting.work_limit = INFINITY
            self.starter.finish()
        self.solved = outcome == OPTIMAL
        return _STATUSES[outcome]

    def run_from_starts(self, method: cython.int) -> cython.int:
        found = self.starter.first(self.pivoting) if self.cold else None
        outcome: cython.int
        while True:
            try:
                if found is not None:
                    self.adopt(found)
                if self.problem.rows <= GIL_ROWS and self.calls_python():
                    outcome = self.run_methods(method)
                else:
                    with cython.nogil:
                        outcome = self.run_methods(method)
                if outcome != STUCK or (found := self.starter.retreat()) is None:
                    return outcome
            except TakeOver as take_over:
                found = take_over.args[0]

    def adopt(self, found: Any) -> cython.int:
        """Go on from what a start has found."""
        self.cold = self.nearly_done = self.pivoting.row.arranged = False
        self.dual.pricing.forget()
        if found is True:
            if (position := start.use_columns(self.state, self.starter.basic)) >= 0:
                variable = self.starter.basic[position]
                raise fault(self.starter.last, f"cannot make variable {variable} basic")
        elif isinstance(found, Basis):
            self.set_basis(found.columns, found.rows)
        else:
            self.nearly_done = self.starter.cross_over(found) != 0
        # A perturbation would undo a good point's work, and exact weights cost more than is left.
        self.cold, self.guessed = not self.nearly_done, found is not True
        return 0

    def calls_python(self) -> cython.bint:
        """Whether some strategy is called in Python at every iteration."""
        chain = self.schedule.chain
        while chain is not None and chain.python_due is None:
            chain = chain.rest
        rules = self.dual.pricing.owners is not None or self.dual.ratio.python_choose is not None
        return rules or chain is not None

    def run_methods(self, method: cython.int) -> cython.int:
        cold, self.cold = self.cold, False
        nearly_done, self.nearly_done = self.nearly_done, False
        x_stands: cython.bint = self.solved and self.lu.valid and not self.problem.moved
        self.solved = self.problem.moved = False
        self.state.use_true_costs()
        if not x_stands:
            self.state.use_true_bounds()
        if not self.lu.valid:
            dependent = self.refactorize(NEW_BASIS)
            self.repairs += dependent if self.unproven else 0
        self.unproven = False
        self.state.compute_duals(not cold)
        use_primal: cython.bint = method == PRIMAL
        if self.guessed or not cold:
            if not x_stands:
                self.state.compute_primal()
                self.state.refine_primal()
            if self.is_optimal():
                return OPTIMAL
            if method == AUTO:
                use_primal = self.state.primal_infeasibility() <= self.state.primal_tolerance
        elif method == AUTO and self.may_tighten:
            self.renew_dual()
            use_primal = suits_primal(self.state, self.dual.implied) != 0

        phase_one = not (use_primal or nearly_done)
        for turn in range(MAX_TURNS):
            if use_primal:
                outcome = self.run_primal(cold and turn == 0)
            else:
                outcome = self.run_dual(cold and turn == 0, phase_one)
            phase_one = False
            if outcome == STUCK or (outcome == INFEASIBLE and not use_primal):
                return outcome
            if outcome == OPTIMAL and self.is_optimal():
                return outcome
            if outcome == UNBOUNDED and (
                self.state.primal_infeasibility() <= self.state.primal_tolerance
            ):
                return outcome
            # The primal method would take an iteration for each flip. The dual makes them at once.
            flip: cython.bint = (
                outcome == OPTIMAL and turn == 0 and not use_primal and has_many_flips(self.state)
            )
            use_primal = not (use_primal or flip)
        return STUCK

    def run_dual(self, cold: cython.bint, phase_one: cython.bint) -> cython.int:
        """Leave the true costs behind, with their duals."""
        perturb: cython.bint = cold and self.may_perturb
        self.renew_dual()
        outcome = self.dual.run(cold, perturb, phase_one, cold and self.may_tighten)
        self.state.use_true_costs()
        self.state.compute_duals(True)
        return outcome

    def run_primal(self, cold: cython.bint) -> cython.int:
        """Leave the true bounds and costs behind, with their values."""
        if self.primal is None:
            with cython.gil:
                rules = serving(self.pricing, "primal"), serving(self.ratio_test, "primal")
                self.primal = PrimalSimplex(self.pivoting, *rules)
        iterations, factorizations = self.pivoting.iterations, self.lu.factorizations
        self.dual.pricing.started = False
        outcome = self.primal.run(cold, cold and self.may_perturb)
        # A factorization moves all the dual weights to other positions.
        moved: cython.bint = self.lu.factorizations > factorizations
        if moved or self.pivoting.iterations > iterations + FEW_PIVOTS:
            self.dual.pricing.forget()
        self.state.use_true_bounds()
        self.state.compute_primal()
        self.state.refine_primal()
        if outcome != OPTIMAL:
            self.state.use_true_costs()
            self.state.compute_duals(True)
        return outcome

    def is_optimal(self) -> cython.bint:
        self.primal_error = self.state.primal_infeasibility()
        self.dual_error = self.state.dual_infeasibility()
        return (
            self.primal_error <= self.state.primal_tolerance
            and self.dual_error <= self.state.dual_tolerance
        )

    def distrust(self, threshold: float) -> None:
        """After a claim failed its check: audit the updater, and factorize more carefully."""
        with self.monitor:
            self.schedule.suspect()
        self.lu.threshold = max(self.lu.threshold, threshold)
        self.lu.valid = False

    def vertex(self) -> Vertex:
        """The current basic solution, unscaled."""
        return solution.vertex(self.state)

    def farkas_ray(self) -> tuple[Floats, Floats]:
        """After INFEASIBLE: the multipliers of the rows, and their magnitudes when scaled."""
        with self.monitor:
            return solution.farkas_ray(self.pivoting)

    def improving_ray(self) -> tuple[Floats, Floats]:
        """After UNBOUNDED: the direction of the columns, and its magnitudes when scaled."""
        with self.monitor:
            return solution.improving_ray(self.pivoting)

    def progress(self) -> tuple[str, float, float]:
        """The phase, the objective, and the sum of the infeasibilities that the phase removes."""
        if (running := self.starter.running) is not None:
            return name_of(type(running)), self.starter.objective, self.starter.infeasibility
        objective, infeasibility = solution.progress(self.pivoting)
        return PHASES[self.pivoting.phase], objective, infeasibility

    @property
    def iterations(self) -> int:
        return self.pivoting.iterations

    @property
    def basic(self) -> Ints:
        """The basic variables, by position."""
        return copy_ints(self.state.basic, self.state.rows)

    @property
    def stats(self) -> SimplexStats:
        """The live statistics of the factors."""
        self.schedule.stats.refresh()
        return cython.cast(SimplexStats, self.schedule.stats)

    def clear_counters(self) -> None:
        self.schedule.clear_counters()
        self.pivoting.clear_counters()
        self.starter.clear_counters()

    def counters(self) -> dict[str, Any]:
        """What the engine has done since it was made, or since `clear_counters`."""
        counters = self.schedule.counters()
        counters["pivot_row_work"] = self.pivoting.row.work - self.pivoting.earlier_row_work
        counters["pricing_work"] = self.pivoting.pricing_work
        counters["ratio_test_work"] = self.pivoting.ratio_test_work
        counters["iterations_by_phase"] = {
            name: self.pivoting.by_phase[phase] for phase, name in PHASES.items()
        }
        counters["pricing_calls"] = self.pivoting.choices
        counters["ratio_test_calls"] = self.pivoting.ratio_tests
        self.starter.count(counters)
        counters["bound_flips"] = self.pivoting.flips
        counters["interventions"] = {
            "pricing": self.pivoting.overruled_choices,
            "ratio_test": self.pivoting.overruled_steps,
            "stalls": self.pivoting.stalls,
        }
        return counters
