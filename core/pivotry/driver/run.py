"""One solve's bookkeeping: its limits, its engines, their counters, and the result."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable
from typing import Any

import attrs

from pivotry.certificate.verdict import Verdict
from pivotry.driver.counters import add, idle
from pivotry.errors import ConfigError
from pivotry.model.arrays import Floats
from pivotry.model.basis import Basis
from pivotry.model.model import Model
from pivotry.model.problem import Problem, Vertex
from pivotry.model.result import Result, Status
from pivotry.monitor import Monitor
from pivotry.simplex.engine import Engine
from pivotry.simplex.scaled import ScaledProblem
from pivotry.strategy.config import Config
from pivotry.strategy.registry import describe
from pivotry.strategy.scaler import scale_factors, scaling_bits

logger = logging.getLogger("pivotry")


@attrs.frozen
class Progress:
    """Where a solve stands. In a phase 1 the objective means little."""

    iterations: int
    seconds: float
    phase: str
    objective: float
    infeasibility: float


class Run:
    """`engine` is the one at work, and `postsolve` leads from its problem back to the model's.
    `strategies` may hold the config's record, where the caller has it ready.

    `observer(entering, leaving)` is called after each iteration, and may raise to stop the run.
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
        self.started = time.perf_counter()
        self.model = model
        self.problem = Problem.from_model(model)
        self.config = config
        self.progress = progress
        self.monitor = monitor or Monitor()
        self.monitor.start(config.time_limit)
        self.observer: Callable[[int, int], object] | None = None
        self.engine: Engine | None = None
        self.postsolve: Callable[[Vertex], Vertex] | None = None
        self.scale: tuple[Floats, Floats] | None = None
        self.past_iterations = 0
        self.inherited: dict[str, Any] | None = None
        self.stats: dict[str, Any] = {}
        self.warnings: list[str] = []
        self.strategies: dict[str, Any] | None = None

    @property
    def iterations(self) -> int:
        return self.past_iterations + (self.engine.iterations if self.engine else 0)

    def start_engine(
        self,
        problem: Problem,
        start: Vertex | Basis | None = None,
        config: Config | None = None,
        scale: tuple[Floats, Floats] | None = None,
    ) -> Engine:
        """Scale a problem and make its engine the one at work, with fresh strategies."""
        config = config or self.config
        strategies = config.create()
        if scale is None:
            scale = scale_factors(strategies.scaler, problem.matrix)
            add(self.stats, {"scaling_bits": scaling_bits(scale[0]) + scaling_bits(scale[1])})
        scaled = ScaledProblem(problem, *scale)
        engine = Engine(scaled, strategies, config.pivot_threshold, config.seed, self.monitor)
        if isinstance(start, Vertex):
            engine.set_basis(start.column_status, start.row_status)
        elif start is not None:
            engine.set_basis(start.columns, start.rows)
        logger.debug("starting on %r", problem.matrix)
        self.retire_engine()
        self.engine, self.scale = engine, scale
        return engine

    def resume(self, engine: Engine, scale: tuple[Floats, Floats]) -> None:
        """Go on with an earlier run's engine. What it has done so far is not counted."""
        self.engine, self.scale = engine, scale
        self.past_iterations -= engine.iterations
        self.inherited = engine.counters()

    def counters(self) -> dict[str, Any]:
        """This run's share of the counters of the engine at work."""
        assert self.engine is not None
        counters = self.engine.counters()
        return add(counters, self.inherited, -1) if self.inherited else counters

    def retire_engine(self) -> None:
        if self.engine is not None:
            self.past_iterations += self.engine.iterations
            self.stats = add(self.counters(), self.stats)
        self.engine = self.postsolve = self.inherited = None

    def iterate(
        self, method: str, primal_tolerance: float, dual_tolerance: float, most: int | None = None
    ) -> Status:
        """Run the engine within this solve's iteration limit, and within `most` more."""
        assert self.engine is not None
        if self.config.iteration_limit is not None:
            left = self.config.iteration_limit - self.iterations
            most = left if most is None else min(most, left)
        self.monitor.report = self.report if self.progress else None
        try:
            return self.engine.run(method, primal_tolerance, dual_tolerance, most, self.observer)
        finally:
            self.monitor.report = None

    def report(self) -> None:
        if self.progress is not None and self.engine is not None:
            phase, objective, infeasibility = self.engine.progress()
            objective = -objective if self.model.maximize else objective
            seconds = time.perf_counter() - self.started
            self.progress(Progress(self.iterations, seconds, phase, objective, infeasibility))

    def warn(self, message: str) -> None:
        logger.info(message)
        self.warnings.append(message)

    def vertex(self) -> Vertex | None:
        """The basic solution reached, in the model's terms."""
        if self.engine is None:
            return None
        vertex = self.engine.vertex()
        return self.postsolve(vertex) if self.postsolve else vertex

    def result(self, outcome: Verdict | Status, vertex: Vertex | Basis | None) -> Result:
        if isinstance(vertex, Vertex):
            vertex = Basis._trusted(vertex.column_status, vertex.row_status)
        iterations = self.iterations
        stats = idle() if self.engine is None else self.counters()
        if self.stats:
            stats = stats | self.stats if self.engine is None else add(stats, self.stats)
        warnings = [*self.model.warnings, *self.warnings]
        if inaccurate := stats.get("inaccurate_solves"):
            updater = describe(self.config.updater.cls)
            warnings.append(f"{updater} gave inaccurate solves in {inaccurate} of its audits")
        if integers := self.model.integer_count:
            plural = "s were" if integers > 1 else " was"
            warnings.append(f"{integers} integer column{plural} relaxed: this is the LP relaxation")
        status, check, fields = outcome if isinstance(outcome, Verdict) else (outcome, None, {})
        logger.info("%r: %s after %d iterations", self.model, status, iterations)
        return Result(
            model=self.model,
            status=status,
            **fields,
            basis=vertex,
            iterations=iterations,
            strategies=self.strategies or self.config.to_dict(),
            stats=stats,
            check=check,
            warnings=tuple(warnings),
            seconds=time.perf_counter() - self.started,
        )
