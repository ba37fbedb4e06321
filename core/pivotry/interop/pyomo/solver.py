"""The solver that Pyomo's factories make."""

from __future__ import annotations

import datetime
import functools
import importlib.metadata
import io
import logging
import re
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common.base import Availability, LegacySolverWrapper, PersistentSolverBase
from pyomo.contrib.solver.common.config import PersistentSolverConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.util import NoFeasibleSolutionError, NoOptimalSolutionError
from pyomo.core.staleflag import StaleFlagManager
from pyomo.opt import SolutionStatus, SolverStatus

from pivotry.errors import PivotryError
from pivotry.interop.common import cautions, print_progress, print_result
from pivotry.interop.pyomo.instance import Instance
from pivotry.interop.pyomo.results import as_results
from pivotry.model.result import Result, Status
from pivotry.strategy.config import Config

# Pyomo prints the warnings of the loggers below its own.
logger = logging.getLogger("pyomo.contrib.solver.pivotry")


class Pivotry(PersistentSolverBase):  # type: ignore[misc]
    """Solves in memory. Given the same model again, it goes on from its last basis.

    `solver_options` holds the keys of a `pivotry.Config`.
    """

    CONFIG = PersistentSolverConfig()
    _instance: Instance | None = None

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return _version()

    def solve(self, model: Any, **keywords: Any) -> Any:
        began, started = datetime.datetime.now(datetime.UTC), time.perf_counter()
        config = self.config(value=keywords, preserve_implicit=True)
        keys = config.solver_options.value()
        if config.time_limit is not None:
            keys["time_limit"] = config.time_limit
        settings = Config(**keys)
        timer = config.timer = config.timer or HierarchicalTimer()
        StaleFlagManager.mark_all_as_stale()

        if self._instance is None or self._instance.model is not model:
            with _timed(timer, "set_instance"):
                self.set_instance(model)
        else:
            with _timed(timer, "update"):
                self._instance.update(config.auto_updates)
        instance = self._current()
        instance.require_continuous()

        log = io.StringIO()
        streams = [log, *config.tee]
        with _timed(timer, "optimize"):
            result = instance.mirror.solve(settings, _printing(print_progress, streams))
        _printing(print_result, streams)(result)
        for caution in cautions(result):
            logger.warning(caution)

        results = as_results(result, instance)
        with _timed(timer, "load solution"):
            self._conclude(result, results, config)
        results.solver_name, results.solver_version = self.name, self.version()
        results.solver_config, results.solver_log = config, log.getvalue()
        results.timing_info.start_timestamp, results.timing_info.timer = began, timer
        results.timing_info.wall_time = time.perf_counter() - started
        return results

    def set_instance(self, model: Any) -> None:
        self._instance = Instance(model)

    def set_objective(self, obj: Any) -> None:
        self._current().set_objective(obj)

    def add_constraints(self, cons: Iterable[Any]) -> None:
        self._current().add_constraints(cons)

    def remove_constraints(self, cons: Iterable[Any]) -> None:
        self._current().remove_constraints(cons)

    def add_block(self, block: Any) -> None:
        self._current().add_block(block)

    def remove_block(self, block: Any) -> None:
        self._current().remove_block(block)

    def update_variables(self, variables: Iterable[Any]) -> None:
        self._current().update_variables(variables)

    def update_parameters(self) -> None:
        self._current().update_parameters()

    def __getstate__(self) -> dict[str, Any]:
        """A copy starts afresh, as the variables that it knew by `id` have been copied too."""
        return vars(self) | {"_instance": None}

    def _current(self) -> Instance:
        if self._instance is None:
            raise PivotryError("the solver has no model yet: call set_instance or solve first")
        return self._instance

    def _conclude(self, result: Result, results: Any, config: Any) -> None:
        if result.status == Status.OPTIMAL:
            if config.load_solutions:
                results.solution_loader.load_solution()
        elif config.raise_exception_on_nonoptimal_result:
            raise _with_status(NoOptimalSolutionError, result)
        elif config.load_solutions:
            raise _with_status(NoFeasibleSolutionError, result)


class LegacyPivotry(LegacySolverWrapper, Pivotry):  # type: ignore[misc]
    """The same solver, with the arguments and results of `pyomo.environ.SolverFactory`."""

    def _map_results(self, model: Any, results: Any) -> tuple[Any, Any]:
        legacy, solution = super()._map_results(model, results)
        legacy.solver.name = self.name
        if results.extra_info.doubt:
            legacy.solver.status, solution.status = SolverStatus.warning, SolutionStatus.unsure
            legacy.solver.message = results.extra_info.doubt
        return legacy, solution


@functools.cache
def _version() -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", importlib.metadata.version("pivotry"))[:3]))


@contextmanager
def _timed(timer: Any, name: str) -> Iterator[None]:
    timer.start(name)
    try:
        yield
    finally:
        timer.stop(name)


def _printing(show: Callable[[Any, Any], None], streams: list[Any]) -> Callable[[Any], None]:
    def show_on_all(subject: Any) -> None:
        for stream in streams:
            show(subject, stream)
            stream.flush()

    return show_on_all


def _with_status(error: Any, result: Result) -> Any:
    return error(f"Pivotry's status is {result.status}. {error.default_message}")


SolverFactory.register("pivotry", doc="Persistent interface to Pivotry")(Pivotry, LegacyPivotry)
