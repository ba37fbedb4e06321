"""One run of a study: timed with nothing watching, then watched with no clock running."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from functools import lru_cache
from statistics import fmean
from typing import Any, TypeAlias, TypeVar

import numpy as np

from pivotry.certainty.check import check
from pivotry.driver.solve import solve
from pivotry.errors import SingularError
from pivotry.model.model import Model
from pivotry.model.result import Result, Status
from pivotry.monitor import Monitor, TimeLimitReached
from pivotry.strategy.config import Config, as_config
from pivotry.study.measuring.counts import actions, counts
from pivotry.study.measuring.replay import Replay
from pivotry.study.measuring.trace import Recording, Trace, Tracer, record, stride_for
from pivotry.study.rows import REPLAYED, WRONG, Row

Guard: TypeAlias = Callable[[float], object]
"""Told before each step how many seconds it may take."""
_Outcome = TypeVar("_Outcome")

# A short run is mostly cold caches and interruptions, so it is timed again and the least is kept.
SHORT_SECONDS = 0.25
REPEATS = 2
# Watching a run slows it, by this factor and these seconds at most.
WATCH_FACTOR, WATCH_SECONDS = 3.0, 5.0
# A backward error of a replayed solve that rounding does not explain.
WRONG_SOLVE = 1e-6


def measure_solve(model: Model, config: Config, traced: bool, guard: Guard) -> Row:
    limit = config.time_limit or 0.0
    guard(limit)
    result, times = _timed(lambda: solve(model, config))
    row = counts(result.stats) | times | {"actions": actions(config, result.stats)}
    row |= {"status": str(result.status), "ok": result.status.is_verdict}
    row |= {"objective": result.objective, "iterations": result.iterations}
    row["message"] = "; ".join(result.warnings)
    if not row["ok"]:
        return row
    if not check(model, result).holds:
        return row | {"status": WRONG, "ok": False, "message": "the verdict fails the check"}
    row |= _best_times(lambda: solve(model, config), times, limit, guard)
    if traced:
        guard(limit := _watch_limit(limit))
        stride = stride_for(model, result.iterations)
        tracer = Tracer(stride)
        if not same_pivots(result, tracer.solve(model, as_config(config, time_limit=limit))):
            notes = [*result.warnings, "a second solve took another path, so there is no trace"]
            return row | {"message": "; ".join(notes)}
        row["trace"] = tracer.trace.to_dict()
        row["residual_scaled"] = fmean(tracer.trace.residuals or [0.0])
        row["residual_original"] = fmean(tracer.unscaled or [0.0])
    return row


def same_pivots(first: Result, second: Result) -> bool:
    """The counted work depends on every pivot, so two paths do not agree in it by chance."""
    if first.basis is not None and second.basis is not None:
        sides = (first.basis.columns, second.basis.columns), (first.basis.rows, second.basis.rows)
        if not all(np.array_equal(*pair) for pair in sides):
            return False
    courses = [(one.status, one.iterations, counts(one.stats)) for one in (first, second)]
    return courses[0] == courses[1]


def measure_replay(model: Model, config: Config, recorded: Config, guard: Guard) -> Row:
    """Replay under `config` the basis changes that a solve under `recorded` makes."""
    limit = config.time_limit or 0.0
    guard(_watch_limit(limit))
    status, recording = _recording(model, recorded)
    if not status.is_verdict:
        return {"status": str(status), "ok": False, "message": "the solve to record did not finish"}
    row: Row = {"iterations": recording.changes, "recording": recording.digest}
    trace = Trace()
    try:
        guard(limit)
        counters, times = _timed(lambda: replay(recording, config, limit))
        times = _best_times(lambda: replay(recording, config, limit), times, limit, guard)
        guard(_watch_limit(limit))
        stride = stride_for(model, recording.changes)
        replay(recording, config, _watch_limit(limit), trace.add, stride)
    except TimeLimitReached:
        return row | {"status": str(Status.TIME_LIMIT), "ok": False}
    except SingularError as error:
        return row | {"status": str(Status.NUMERICAL_FAILURE), "ok": False, "message": str(error)}
    worst = max(trace.residuals, default=0.0)
    row |= counts(counters) | times | {"solve_error": worst if math.isfinite(worst) else None}
    row["actions"] = actions(config, counters)
    if worst > WRONG_SOLVE:
        return row | {"status": WRONG, "ok": False, "message": f"a solve is off by {worst:.1e}"}
    return row | {"status": REPLAYED, "ok": True, "trace": trace.to_dict()}


def replay(
    recording: Recording,
    config: Config,
    seconds: float | None = None,
    observer: Callable[[Any, float | None], object] | None = None,
    stride: int = 1,
) -> dict[str, Any]:
    """Return the counters of the factors."""
    if recording.problem is None:
        return {}
    monitor = Monitor()
    monitor.start(seconds)
    player = Replay(recording.problem, config, monitor, observer, stride)
    for stretch in recording.stretches:
        player.play(*stretch)
    return player.counters()


@lru_cache(maxsize=1)
def _recording(model: Model, config: Config) -> tuple[Status, Recording]:
    limit = _watch_limit(config.time_limit or 0.0)
    result, recording = record(model, as_config(config, time_limit=limit))
    return result.status, recording


def _watch_limit(limit: float) -> float:
    return WATCH_FACTOR * limit + WATCH_SECONDS


def _timed(work: Callable[[], _Outcome]) -> tuple[_Outcome, Row]:
    wall, processor = time.perf_counter(), time.process_time()
    outcome = work()
    seconds = time.process_time() - processor
    return outcome, {"seconds": seconds, "wall_seconds": time.perf_counter() - wall}


def _best_times(work: Callable[[], object], first: Row, limit: float, guard: Guard) -> Row:
    timings = [first]
    while len(timings) <= REPEATS and timings[-1]["seconds"] < SHORT_SECONDS:
        guard(limit)
        outcome, times = _timed(work)
        if isinstance(outcome, Result) and not outcome.status.is_verdict:
            break  # A solve that is cut short must not pass for a fast one.
        timings.append(times)
    return min(timings, key=lambda times: times["seconds"])
