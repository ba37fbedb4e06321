"""What a callback sees of each iteration."""

from __future__ import annotations

from collections.abc import Callable
from typing import ClassVar

import attrs

from pivotry.driver.run import Run
from pivotry.errors import ConfigError
from pivotry.model.arrays import Floats
from pivotry.model.model import Model


class Stopped(Exception):
    """The callback asked to stop. Unwinds the compiled loops, which leave a valid basis behind."""


@attrs.frozen
class FactorCounts:
    """The attributes of a policy's `FactorStats`, as they were at one moment."""

    rows: int
    columns: int
    input_nonzeros: int
    factorizations: int
    updates: int
    basis_nonzeros: int
    fresh_nonzeros: int
    nonzeros: int
    factor_work: float
    solve_work: float


_COUNTS = tuple(attrs.fields_dict(FactorCounts))


@attrs.frozen(eq=False, repr=False)
class Iteration:
    """The state after an iteration. It is a copy, and may be kept.

    Variables are numbered with the model's columns first, then the slacks of its rows. A variable
    that only moved to its other bound both enters and leaves. `infeasibility` is the sum, in the
    scaled model, of the violations that the phase removes. `x` and `objective` belong to the
    current basis, and in "dual phase 1" to an auxiliary problem.
    """

    number: int
    phase: str
    entering: int
    leaving: int
    entering_name: str
    leaving_name: str
    objective: float
    infeasibility: float
    x: Floats
    stats: FactorCounts

    def __repr__(self) -> str:
        return (
            f"<Iteration {self.number}: {self.entering_name} enters, {self.leaving_name} leaves, "
            f"objective {self.objective:.12g}>"
        )


class Callback:
    """The observer that calls a user's function, which sees the model's own variables."""

    allows_presolve: ClassVar[bool] = False

    def __init__(self, function: Callable[[Iteration], object]) -> None:
        if not callable(function):
            raise ConfigError(f"callback must be callable, but is {function!r}")
        self.function = function

    def see(self, run: Run, entering: int, leaving: int) -> None:
        model, engine = run.model, run.engine
        phase, objective, infeasibility = engine.progress()
        stats = engine.stats
        iteration = Iteration(
            run.iterations,
            phase,
            entering,
            leaving,
            _name(model, entering),
            _name(model, leaving),
            -objective if model.maximize else objective,
            infeasibility,
            engine.vertex().x,
            FactorCounts(*[getattr(stats, count) for count in _COUNTS]),
        )
        if self.function(iteration):
            raise Stopped


def _name(model: Model, variable: int) -> str:
    columns = model.shape[1]
    return model.column_name(variable) if variable < columns else model.row_name(variable - columns)
