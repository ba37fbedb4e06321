"""What a callback sees of each iteration."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from threading import get_ident
from typing import Any, ClassVar

import attrs
import numpy as np

from pivotry.driver.run import Run
from pivotry.errors import ConfigError
from pivotry.model.arrays import Flags, Floats
from pivotry.model.basis import Basis
from pivotry.model.model import Model
from pivotry.simplex import tableau
from pivotry.simplex.engine import Engine
from pivotry.strategy.config import Config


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


class _OnDemand:
    """What an `Iteration` works out when asked. Its sources are no fields, so that the constructor
    and `attrs.asdict` do not show them.
    """

    _source: tuple[Model, Flags, Flags] | None = None
    # During the callback: its thread, the only one for which the engine stands still.
    _live: tuple[int, Engine] | None = None

    @cached_property
    def basis(self) -> Basis | None:
        if self._source is None:
            return None
        _, columns, rows = self._source
        return Basis._trusted(columns, rows)

    @property
    def reduced_costs(self) -> Floats | None:
        return self._prices[0]

    @property
    def duals(self) -> Floats | None:
        return self._prices[1]

    @cached_property
    def _prices(self) -> tuple[Floats, Floats] | tuple[None, None]:
        if self._source is None or self.basis is None:
            return None, None
        model, live = self._source[0], self._live
        if live is not None and live[0] == get_ident() and tableau.has_factors(live[1]):
            engine = live[1]
        else:
            run = Run(model, Config())
            engine = run.restart(run.problem, self.basis)
            tableau.adopt(engine, np.append(self.basis.columns, self.basis.rows))
        both = tableau.prices(engine, model.costs)
        return both[: model.shape[1]], both[model.shape[1] :]


@attrs.frozen(eq=False, repr=False, getstate_setstate=False)
class Iteration(_OnDemand):
    """The state after an iteration. It is a copy, and may be kept.

    Variables are numbered with the model's columns first, then the slacks of its rows. A variable
    that only moved to its other bound both enters and leaves. `infeasibility` is the sum, in the
    scaled model, of the violations that the phase removes. `x` and `objective` belong to the
    current basis, and in "dual phase 1" to an auxiliary problem.

    `basis`, `reduced_costs` and `duals` are made when first asked for, and are for the model's own
    costs in every phase. The last two take a solve during the callback, and a factorization after
    it. All three are None in an `Iteration` that no solve has made.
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

    def __getstate__(self) -> dict[str, Any]:
        kept = {key: value for key, value in vars(self).items() if key != "_live"}
        return attrs.asdict(self, recurse=False) | kept

    def __setstate__(self, state: dict[str, Any]) -> None:
        for key, value in state.items():
            object.__setattr__(self, key, value)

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
        stats, vertex = engine.stats, engine.vertex()
        iteration = Iteration(
            run.iterations,
            phase,
            entering,
            leaving,
            _name_of(model, entering),
            _name_of(model, leaving),
            -objective if model.maximize else objective,
            infeasibility,
            vertex.x,
            FactorCounts(*[getattr(stats, count) for count in _COUNTS]),
        )
        hidden = vars(iteration)
        hidden["_source"] = model, vertex.column_status, vertex.row_status
        hidden["_live"] = get_ident(), engine
        try:
            if self.function(iteration):
                raise Stopped
        finally:
            del hidden["_live"]


def _name_of(model: Model, variable: int) -> str:
    columns = model.shape[1]
    return model.column_name(variable) if variable < columns else model.row_name(variable - columns)
