"""Watching a solve: its fill and residuals along the iterations, and its basis changes."""

from __future__ import annotations

import hashlib
import math
from typing import Any, ClassVar

import attrs
import numpy as np

from pivotry.driver.run import Run
from pivotry.driver.solve import finish
from pivotry.model.arrays import Ints
from pivotry.model.model import Model
from pivotry.model.result import Result
from pivotry.simplex.engine import Engine
from pivotry.simplex.scaled import ScaledProblem
from pivotry.strategy.config import Config

# A residual costs a pass over the model. Past this many entries in all, iterations are skipped.
RESIDUAL_BUDGET = 1e8
# More points than a plot can show are not kept.
POINTS = 600


def stride_for(model: Model, iterations: int) -> int:
    size = len(model.columns.value) + sum(model.shape)
    return max(1, math.ceil(iterations * size / RESIDUAL_BUDGET))


class Trace:
    """`factorized` holds the first iteration on each set of fresh factors."""

    def __init__(self) -> None:
        self.fill: list[int] = []
        self.factorized: list[int] = []
        self.measured: list[int] = []
        self.residuals: list[float] = []
        self.factorizations = 0

    def add(self, stats: Any, residual: float | None) -> None:
        if stats.factorizations != self.factorizations:
            self.factorizations = stats.factorizations
            self.factorized.append(len(self.fill))
        if residual is not None:
            self.measured.append(len(self.fill))
            self.residuals.append(residual)
        self.fill.append(stats.nonzeros)

    def to_dict(self) -> dict[str, Any]:
        marks = self.factorized[:: math.ceil(len(self.factorized) / POINTS) or 1]
        return {
            "fill": _outline(list(range(len(self.fill))), self.fill),
            "residual": _outline(self.measured, [float(f"{r:.2g}") for r in self.residuals]),
            "factorized": marks,
        }


@attrs.frozen(eq=False)
class Recording:
    """The basis changes of one solve. A repair of the basis begins a new stretch."""

    problem: ScaledProblem | None
    stretches: list[tuple[Ints, Ints, Ints]]
    """Each is a basis, and the variables that enter and leave."""

    @property
    def changes(self) -> int:
        return sum(len(entering) for _, entering, _ in self.stretches)

    @property
    def digest(self) -> str:
        arrays = (array.astype("<i4").tobytes() for stretch in self.stretches for array in stretch)
        return hashlib.sha256(b"".join(arrays)).hexdigest()[:16]


class _Watcher:
    """An observer of each iteration, of a presolved problem too."""

    allows_presolve: ClassVar[bool] = True
    watched: Engine | None = None

    def solve(self, model: Model, config: Config) -> Result:
        run = Run(model, config)
        run.watch(self)
        return finish(run, None)

    def see(self, run: Run, entering: int, leaving: int) -> None:
        raise NotImplementedError

    def is_new(self, engine: Engine) -> bool:
        """Whether another engine is at work than at the last call."""
        last, self.watched = self.watched, engine
        return engine is not last


class Tracer(_Watcher):
    """Takes max |b - Bx| every `stride` iterations, in scaled and in original units."""

    def __init__(self, stride: int) -> None:
        self.stride = stride
        self.trace = Trace()
        self.unscaled: list[float] = []

    def see(self, run: Run, entering: int, leaving: int) -> None:
        if self.is_new(run.engine):
            self.trace.factorizations = 0
        stats = run.engine.stats
        residual = None
        if len(self.trace.fill) % self.stride == 0:
            try:
                residual = stats.primal_residual()
                self.unscaled.append(stats.unscaled_primal_residual())
            except RuntimeError:
                residual = None  # The update failed, and there are no factors until the next.
        self.trace.add(stats, residual)


class _Recorder(_Watcher):
    def __init__(self) -> None:
        self.engines: list[tuple[ScaledProblem, list[tuple[list[int], ...]]]] = []
        self.basic: set[int] = set()
        self.factorizations = -1

    def see(self, run: Run, entering: int, leaving: int) -> None:
        if self.is_new(run.engine):
            self.engines.append((run.engine.problem, []))
            self.basic, self.factorizations = set(), -1
        if entering == leaving:
            return
        stretches = self.engines[-1][1]
        # Only a crash or a repair changes the basis unseen, and each comes with a factorization.
        if (factorizations := run.engine.stats.factorizations) != self.factorizations:
            self.factorizations = factorizations
            before = (set(run.engine.basic.tolist()) - {entering}) | {leaving}
            if before != self.basic:
                self.basic = before
                stretches.append((sorted(before), [], []))
        self.basic.remove(leaving)
        self.basic.add(entering)
        stretches[-1][1].append(entering)
        stretches[-1][2].append(leaving)


def record(model: Model, config: Config) -> tuple[Result, Recording]:
    """Solve a model. If that takes several engines, keep the one with the most changes."""
    recorder = _Recorder()
    result = recorder.solve(model, config)
    recordings = [
        Recording(problem, [(_ints(a), _ints(b), _ints(c)) for a, b, c in stretches])
        for problem, stretches in recorder.engines
    ]
    return result, max(recordings, key=lambda one: one.changes, default=Recording(None, []))


def _ints(values: list[int]) -> Ints:
    return np.array(values, np.int32)


def _outline(places: list[int], values: list[Any]) -> list[list[Any]]:
    """A curve's places and values, thinned to the lowest and the highest point of each stretch."""
    kept = np.arange(len(values))
    if len(values) > POINTS:
        array = np.array(values)
        parts = np.array_split(kept, POINTS // 2)
        kept = np.unique([[p[array[p].argmin()], p[array[p].argmax()]] for p in parts])
    return [[places[k] for k in kept], [values[k] for k in kept]]
