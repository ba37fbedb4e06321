"""One solve's engine at work, with the limits and the observers that it runs under."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, ClassVar, NamedTuple, Protocol

import attrs

from pivotry.certainty.answer import Answer, IterationLimit
from pivotry.driver.starts import Starts
from pivotry.driver.tally import Tally, logger
from pivotry.errors import ConfigError
from pivotry.model.arrays import Floats
from pivotry.model.basis import Basis
from pivotry.model.model import Model
from pivotry.model.problem import Problem, Vertex
from pivotry.model.result import Result, Status
from pivotry.monitor import Monitor
from pivotry.simplex.engine import Engine
from pivotry.simplex.scaled import ScaledProblem
from pivotry.strategy.base import Strategy
from pivotry.strategy.config import Config, Strategies
from pivotry.strategy.figures import figures_of, reporters_of
from pivotry.strategy.registry import describe
from pivotry.strategy.scaler import scale_factors, scaling_bits
from pivotry.strategy.start import Start

Scaling = tuple[Floats, Floats]
Postsolve = Callable[[Vertex], Vertex]

# The phase that progress shows for rational arithmetic.
RATIONAL = "exact"
_STATUSES: dict[str, Status] = {status.value: status for status in Status}


@attrs.frozen
class Progress:
    """Where a solve stands, as its `progress` function is told a few times a second.

    `objective` is that of the current point, and means little in a phase 1. `infeasibility` is the
    sum of the violations that the phase removes, in the presolved and scaled model.
    """

    iterations: int
    seconds: float
    phase: str
    objective: float
    infeasibility: float


class Observer(Protocol):
    allows_presolve: ClassVar[bool]

    def see(self, run: Run, entering: int, leaving: int) -> None:
        """Called after each iteration. It may raise to stop the run."""


class Setup(NamedTuple):
    """A scaled problem, and the fresh strategies that are to solve it."""

    problem: ScaledProblem
    scaling: Scaling
    strategies: Strategies
    config: Config


@attrs.define
class Job:
    """An engine, and how it stands to the solve."""

    engine: Engine
    starts: Starts
    scaling: Scaling
    reporters: list[Strategy]
    """Those of its strategies that may have figures."""
    postsolve: Postsolve | None = None
    """Leads from the engine's problem back to the model's, if they differ."""
    earlier_iterations: int = 0
    """Those that the engine had made before this solve, which are not counted."""
    negated: bool = False
    """Whether the engine's problem is a dual, whose objective has the other sign."""


class Run:
    """The stages read its attributes, and change it only by its methods.

    `record` is the config's, for the result. A caller that has an earlier run's may set it.
    """

    def __init__(
        self,
        model: Model,
        config: Config,
        progress: Callable[[Progress], object] | None = None,
        monitor: Monitor | None = None,
    ) -> None:
        if progress is not None and not callable(progress):
            raise ConfigError(f"progress must be callable, but is {progress!r}")
        self.tally = Tally()
        self.model = model
        self.problem = Problem.from_model(model)
        self.config = config
        self.monitor = monitor or Monitor()
        self.monitor.start(config.time_limit)
        self._progress = progress
        self.record: dict[str, Any] | None = None
        self._observer: Observer | None = None
        self._job: Job | None = None
        self._remedied = False
        self._basis: Basis | None = None

    @property
    def has_engine(self) -> bool:
        return self._job is not None

    @property
    def engine(self) -> Engine:
        assert self._job is not None
        return self._job.engine

    @property
    def iterations(self) -> int:
        job = self._job
        current = job.engine.iterations - job.earlier_iterations if job else 0
        return self.tally.iterations + current

    @property
    def iterations_left(self) -> float:
        limit = self.config.iteration_limit
        return math.inf if limit is None else limit - self.iterations

    @property
    def allows_presolve(self) -> bool:
        wanted = self.config.presolve and self._job is None
        return wanted and (self._observer is None or self._observer.allows_presolve)

    @property
    def reusable(self) -> Job | None:
        """The job, if its engine holds the model itself with the settings that were asked for."""
        job = self._job
        return None if job is None or job.postsolve or self._remedied else job

    def count(self, counter: str) -> None:
        self.tally.count({counter: 1})

    def watch(self, observer: Observer) -> None:
        self._observer = observer

    def announce_remedy(self, message: str) -> None:
        """Call before going on with other settings than the config's."""
        self._remedied = True
        self.tally.warn(message)

    def distrust_engine(self, threshold: float) -> None:
        """After a claim has failed its check, audit the updater and raise the pivot threshold."""
        self._remedied = True
        self.engine.distrust(threshold)

    def scale(
        self, problem: Problem, config: Config | None = None, scaling: Scaling | None = None
    ) -> Setup:
        """Scale a problem by a fresh scaler's factors, unless they are given."""
        config = config or self.config
        strategies = config.create()
        if scaling is None:
            scaling = scale_factors(strategies.scaler, problem.matrix)
            self.tally.count({"scaling_bits": scaling_bits(scaling[0]) + scaling_bits(scaling[1])})
        logger.debug("starting on %d rows and %d columns", *problem.matrix.shape)
        return Setup(ScaledProblem(problem, *scaling), scaling, strategies, config)

    def start(
        self,
        setup: Setup,
        basis: Vertex | Basis | None,
        postsolve: Postsolve | None = None,
        negated: bool = False,
    ) -> Engine:
        """Put a new engine to work."""
        problem, scaling, strategies, config = setup
        engine = Engine(problem, strategies, config, self.monitor, self.allows_presolve)
        if isinstance(basis, Vertex):
            engine.set_basis(basis.column_status, basis.row_status)
        elif basis is not None:
            engine.set_basis(basis.columns, basis.rows)
        self.retire_engine()
        starts, reporters = Starts(strategies.start, config.threads), reporters_of(strategies)
        self._job = Job(engine, starts, scaling, reporters, postsolve, negated=negated)
        return engine

    def restart(
        self, problem: Problem, basis: Vertex | Basis | None, config: Config | None = None
    ) -> Engine:
        """Scale a problem, and put a new engine to work on it."""
        return self.start(self.scale(problem, config), basis)

    def resume(self, job: Job) -> None:
        """Take over an earlier run's engine."""
        job.earlier_iterations = job.engine.iterations
        job.engine.counters.clear()
        job.starts.clear_counters()
        if job.reporters:
            # A start's figures belong to the solve that it began.
            job.reporters = [one for one in job.reporters if not isinstance(one, Start)]
        self._job = job

    def iterate(
        self, method: str, primal_tolerance: float, dual_tolerance: float, most: float = math.inf
    ) -> Status:
        """Run the engine within this solve's iteration limit, and within `most` more."""
        status = self._iterate((method, primal_tolerance, dual_tolerance), most)
        if status == Status.NUMERICAL_FAILURE and (rules := self.engine.fall_back()):
            names = " and ".join(map(describe, rules))
            self.announce_remedy(
                f"the solve got nowhere with {names}, so the engine stepped in with the defaults"
            )
            status = self._iterate(("auto", primal_tolerance, dual_tolerance), most)
        return status

    def _iterate(self, settings: tuple[str, float, float], most: float) -> Status:
        assert self._job is not None
        engine = self._job.engine
        limit = engine.iterations + min(most, self.iterations_left)
        see = None if self._observer is None else partial(self._observer.see, self)
        self.monitor.report = self._report if self._progress else None
        try:
            if engine.needs_start:
                return _STATUSES[self._job.starts.run(engine, settings, limit, see)]
            engine.begin(*settings)
            return _STATUSES[engine.run(limit, math.inf, see)]
        finally:
            self.monitor.report = None

    def standing(self) -> tuple[str, float, float]:
        """The phase, the objective in the model's sense, and the infeasibility."""
        assert self._job is not None
        phase, objective, infeasibility = self._job.starts.progress() or self.engine.progress()
        negated = self.model.maximize != self._job.negated
        return phase, -objective if negated else objective, infeasibility

    def _report(self) -> None:
        self._tell(0, *self.standing())

    def _tell(self, pivots: int, phase: str, objective: float, infeasibility: float) -> None:
        if self._progress is not None:
            iterations, seconds = self.iterations + pivots, self.tally.seconds
            self._progress(Progress(iterations, seconds, phase, objective, infeasibility))

    @contextmanager
    def rationals(self, start: Answer) -> Iterator[Callable[[int], None]]:
        """A function for rational arithmetic to call with its pivots so far. It keeps the limits
        and reports progress, with the objective that floating point had reached.
        """
        self._basis = start.basis
        objective = start.verdict.fields.get("objective", 0.0) if start.verdict else 0.0
        left, done = self.iterations_left, 0

        def poll(pivots: int) -> None:
            nonlocal done
            if pivots > left:
                raise IterationLimit
            done = pivots
            self.monitor.check()

        self.monitor.report = lambda: self._tell(done, RATIONAL, objective, 0.0)
        try:
            yield poll
        finally:
            self.monitor.report = None
            self.tally.count({"rational_solves": 1, "rational_pivots": done}, done)

    def reached(self) -> Vertex | Basis | None:
        """What a solve that is cut short can leave behind."""
        return self.vertex() or self._basis

    def vertex(self) -> Vertex | None:
        """The basic solution reached, in the model's terms."""
        if self._job is None:
            return None
        vertex = self._job.engine.vertex()
        return self._job.postsolve(vertex) if self._job.postsolve else vertex

    def retire_engine(self) -> None:
        """Count what the engine has done, and let its memory go."""
        self._count_job()
        self._job = None

    def _count_job(self) -> None:
        if (job := self._job) is not None:
            stats = job.engine.counters.read()
            job.starts.count(stats)
            self.tally.count(stats, job.engine.iterations - job.earlier_iterations)
            self.tally.note_figures(figures_of(job.reporters))

    def result(self, answer: Answer) -> Result:
        """End the run."""
        self._count_job()
        self.record = self.record or self.config.to_dict()
        return self.tally.result(self.model, self.config, self.record, answer)
