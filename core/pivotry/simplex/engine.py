"""The one handle on a basis: change its problem, run to a budget, and go on again."""

from __future__ import annotations

from collections.abc import Callable
from enum import StrEnum
from typing import Any

import cython
import numpy as np
from cython.cimports.pivotry.basis.factored import FactoredBasis
from cython.cimports.pivotry.basis.reasons import NEW_BASIS
from cython.cimports.pivotry.basis.schedule import Schedule
from cython.cimports.pivotry.memory import copy_doubles, copy_ints, doubles_of, flags_of, ints_of
from cython.cimports.pivotry.monitor import Monitor
from cython.cimports.pivotry.simplex import changes, solution, stages, start
from cython.cimports.pivotry.simplex.alternation import Alternation
from cython.cimports.pivotry.simplex.counters import Counters
from cython.cimports.pivotry.simplex.methods import AUTO, DUAL, PRIMAL
from cython.cimports.pivotry.simplex.outcomes import (
    GO_ON,
    INFEASIBLE,
    OPTIMAL,
    PAUSED,
    STUCK,
    UNBOUNDED,
)
from cython.cimports.pivotry.simplex.pivoting import Pivoting
from cython.cimports.pivotry.simplex.scaled import ScaledProblem
from cython.cimports.pivotry.simplex.solution import SimplexStats
from cython.cimports.pivotry.simplex.state import State

from pivotry.model.arrays import Flags, Floats, Ints
from pivotry.model.point import Point
from pivotry.model.problem import Problem, Vertex
from pivotry.simplex.counters import PHASES
from pivotry.strategy.config import DEFAULTS, Config, Strategies, create_default
from pivotry.strategy.option import name_of


class Outcome(StrEnum):
    """How a run has ended. Its claims are about the scaled problem, and are yet to be checked."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    STUCK = "numerical_failure"
    OUT_OF_ITERATIONS = "iteration_limit"
    OUT_OF_WORK = "work_limit"


_METHODS = {"auto": AUTO, "dual": DUAL, "primal": PRIMAL}
_ENDS = {
    OPTIMAL: Outcome.OPTIMAL,
    INFEASIBLE: Outcome.INFEASIBLE,
    UNBOUNDED: Outcome.UNBOUNDED,
    STUCK: Outcome.STUCK,
}

# Each perturbation takes the next seed, so the user's seeds are set this many bits apart.
SEED_BITS = 20
# Up to this size, iterations are so short that taking the GIL for a strategy at each would show.
# It is then kept, and the interpreter lets other threads in whenever the strategy runs.
GIL_ROWS = cython.declare(cython.int, 1000)


class Engine:
    """Solves one problem, and again after changes to it, from the last basis.

    `tighten` lets a cold start use implied bounds, and sift. Variables are numbered with the
    columns first and then the rows.
    """

    def __init__(
        self,
        problem: ScaledProblem,
        strategies: Strategies,
        config: Config,
        monitor: Monitor,
        tighten: cython.bint = False,
    ) -> None:
        self.problem, self.monitor, self.repairs = problem, monitor, 0
        self.lu = FactoredBasis(
            problem.matrix,
            problem.rows,
            problem.columns,
            strategies.pivot_search,
            strategies.updater,
            config.updater.create,
            config.pivot_threshold,
            monitor,
        )
        self.state = State(problem, self.lu)
        self.state.seed = config.seed << SEED_BITS
        self.schedule = Schedule(SimplexStats(self.state), strategies.refactor)
        self.pivoting = Pivoting(self.state, self.schedule)
        self.methods = Alternation(self.pivoting, config.perturb, tighten)
        self.methods.use(strategies.pricing, strategies.ratio_test)
        self.crossover: Any = None
        self.stage: int = stages.NO_BASIS
        start.use_slack_basis(self.state)

    def invalidate(self, change: cython.int) -> cython.void:
        """Drop whatever depends on what has changed. Any change ends a paused run."""
        if self.stage in (stages.CROSSING, stages.ITERATING):
            self.methods.dual.sieve.wake_all()
            self.stage, self.crossover = stages.WARM, None
        if change == changes.BASIS or (self.stage == stages.SOLVED and change != changes.COSTS):
            self.stage = stages.WARM
        if change not in (changes.COSTS, changes.VALUES, changes.TRUST):
            self.pivoting.row.forget()
        if change == changes.EXCHANGE:
            self.methods.dual.pricing.started = False
        if change == changes.BASIS:
            self.methods.dual.pricing.forget()
        if change in (changes.BASIS, changes.TRUST, changes.INTERRUPTION):
            self.lu.valid = False
        if change == changes.INTERRUPTION:
            self.state.reconcile()

    def set_basis(self, columns: Flags, rows: Flags) -> None:
        """Go on from these statuses. Too many or too few basic ones are put right with slacks."""
        self.invalidate(changes.BASIS)
        self.take_statuses(columns, rows)

    def take_statuses(self, columns: Flags, rows: Flags) -> cython.int:
        if (len(rows), len(columns)) != (self.problem.rows, self.problem.columns):
            raise ValueError("the basis has another shape than the problem")
        self.repairs = start.use_basis(self.state, flags_of(columns), flags_of(rows))
        return 0

    def start_from(self, find: Any) -> bool:
        """Begin cold from a start's `Find`. Returns whether that is a nearly optimal point."""
        self.invalidate(changes.BASIS)
        if isinstance(find, Point):
            from pivotry.simplex.crossover.run import Crossover

            self.crossover, self.stage = Crossover(self.pivoting, find), stages.CROSSING
            return bool(self.crossover.nearly_optimal)
        if isinstance(find, np.ndarray):
            start.use_columns(self.state, ints_of(find))
            self.stage = stages.CRASHED
        else:
            self.take_statuses(find.columns, find.rows)
            self.stage = stages.GUESSED
        return False

    def set_vectors(self, problem: Problem) -> None:
        """Take new costs and bounds for the same matrix."""
        if problem.matrix.shape != (self.problem.rows, self.problem.columns):
            raise ValueError("the problem has changed its shape")
        change = self.problem.load_vectors(problem)
        self.problem.choose_units(change != changes.COSTS)
        self.invalidate(change)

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
        self.invalidate(changes.FIXED_VARIABLES)
        self.problem.magnify(costs, lower, upper, origin, value_zoom, price_zoom)

    def set_columns(self, problem: ScaledProblem, columns: Flags, rows: Flags, basic: Ints) -> None:
        """Take a problem with other nonbasic columns. `basic` holds the new numbers of the basic
        variables, whose scaled columns must be as they were.
        """
        self.invalidate(changes.COLUMNS)
        seed, self.problem, self.stage = self.state.seed, problem, stages.WARM
        self.lu.set_matrix(problem.matrix, problem.columns)
        self.state = State(problem, self.lu)
        self.state.seed = seed
        # A policy may have kept the statistics, so the same object must follow the new state.
        cython.cast(SimplexStats, self.schedule.stats).follow(self.state)
        crossed, self.pivoting = self.pivoting.counters.crossed, Pivoting(self.state, self.schedule)
        self.pivoting.counters.crossed = crossed
        self.methods.follow(self.pivoting)
        self.take_statuses(columns, rows)
        variables = ints_of(basic)
        for k in range(problem.rows):
            self.state.basic[k] = variables[k]
        self.state.reconcile()

    def weights(self) -> Floats:
        """The dual method's pricing weights, by position."""
        return copy_doubles(self.methods.dual.pricing.weight, self.state.rows)

    def set_weights(self, by_variable: Floats) -> None:
        weights = doubles_of(by_variable)
        for k in range(self.state.rows):
            self.methods.dual.pricing.weight[k] = weights[self.state.basic[k]]

    def distrust(self, threshold: float) -> None:
        """After a claim failed its check: audit the updater, and factorize more carefully."""
        with self.monitor:
            self.schedule.suspect()
        self.lu.threshold = max(self.lu.threshold, threshold)
        self.invalidate(changes.TRUST)

    def fall_back(self) -> list[Any]:
        """After a run: take the default pricing rule and ratio test. Returns those replaced."""
        rules = self.methods.pricing, self.methods.ratio_test
        others = [rule for rule in rules if name_of(type(rule)) != DEFAULTS[rule.kind]]
        if others:
            self.methods.use(create_default("pricing"), create_default("ratio_test"))
        return others

    def factorize(self) -> Flags:
        """Make the factors fresh. Return the statuses, by variable, which a repair may change."""
        self.invalidate(changes.TRUST if self.lu.updates else changes.VALUES)
        self.state.use_true_bounds()
        with self.monitor:
            self.require_factors()
        vertex = self.vertex()
        return np.concatenate((vertex.column_status, vertex.row_status))

    def require_factors(self) -> cython.int:
        """A basis that somebody works with is not for a start to replace."""
        if self.stage == stages.NO_BASIS:
            self.stage = stages.WARM
        if not self.lu.valid:
            self.repairs += self.methods.factorize(NEW_BASIS)
        return 0

    def begin(self, method: str, primal_tolerance: float, dual_tolerance: float) -> None:
        """Have the next `run` be a new one, with a clean record of troubles."""
        self.invalidate(changes.COSTS)
        self.method = _METHODS[method]
        self.state.set_tolerances(primal_tolerance, dual_tolerance)
        self.pivoting.forgive()

    def run(
        self,
        iteration_limit: cython.double,
        work_limit: cython.double,
        observer: Callable[[int, int], object] | None = None,
    ) -> Outcome:
        """Go on until there is an outcome, or until `iterations` or `work` is at its limit. If
        nothing changes after such a pause, the next call makes the very pivots that were due.

        No lower bound may be above its upper. The observer is told the entering and the leaving
        variable of each iteration. It and the monitor may raise, and the basis is then still valid.
        """
        self.pivoting.iteration_limit, self.pivoting.work_limit = iteration_limit, work_limit
        self.pivoting.observer = observer
        outcome: cython.int = STUCK
        try:
            with self.monitor:
                outcome = self.advance()
        except BaseException:
            self.invalidate(changes.INTERRUPTION)
            raise
        finally:
            self.pivoting.observer = None
        if outcome != PAUSED:
            self.stage = stages.SOLVED if outcome == OPTIMAL else stages.WARM
            return _ENDS[outcome]
        at_limit: cython.bint = self.pivoting.iterations >= iteration_limit
        return Outcome.OUT_OF_ITERATIONS if at_limit else Outcome.OUT_OF_WORK

    def advance(self) -> cython.int:
        if self.stage == stages.CROSSING:
            self.stage = self.crossover.run()
            if self.stage == stages.CROSSING:
                return PAUSED
            self.crossover = None
        if self.problem.rows <= GIL_ROWS and self.calls_python():
            return self.iterate()
        with cython.nogil:
            return self.iterate()

    def iterate(self) -> cython.int:
        stage, self.stage = self.stage, stages.ITERATING
        outcome: cython.int = GO_ON
        if stage != stages.ITERATING:
            self.state.use_true_costs()
            if stage != stages.SOLVED:
                self.state.use_true_bounds()
            self.require_factors()
            outcome = self.methods.begin(self.method, stage)
        return self.methods.run() if outcome == GO_ON else outcome

    def calls_python(self) -> cython.bint:
        """Whether some strategy is called in Python at every iteration."""
        chain, dual = self.schedule.chain, self.methods.dual
        while chain is not None and chain.python_due is None:
            chain = chain.rest
        rules = dual.pricing.owners is not None or dual.ratio.python_choose is not None
        return rules or chain is not None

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
        objective, infeasibility = solution.progress(self.pivoting)
        return PHASES[self.pivoting.phase], objective, infeasibility

    @property
    def needs_start(self) -> bool:
        return self.stage == stages.NO_BASIS

    @property
    def error(self) -> float:
        """After OPTIMAL: the largest violation of a bound, or reduced cost of the wrong sign."""
        return max(self.methods.primal_error, self.methods.dual_error)

    @property
    def infeasibilities(self) -> int:
        """How many basic variables are outside their working bounds."""
        return solution.infeasibilities(self.state)

    @property
    def iterations(self) -> int:
        return self.pivoting.iterations

    @property
    def work(self) -> float:
        return self.pivoting.counters.work()

    @property
    def counters(self) -> Counters:
        return self.pivoting.counters

    @property
    def basic(self) -> Ints:
        """The basic variables, by position."""
        return copy_ints(self.state.basic, self.state.rows)

    @property
    def stats(self) -> SimplexStats:
        """The live statistics of the factors."""
        self.schedule.stats.refresh()
        return cython.cast(SimplexStats, self.schedule.stats)
