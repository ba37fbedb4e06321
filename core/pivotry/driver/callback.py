"""What a callback sees of each iteration."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from threading import get_ident
from typing import Any, ClassVar

import attrs

from pivotry.driver.run import Run
from pivotry.driver.tableau import Tableau, name_of, prices
from pivotry.errors import ConfigError
from pivotry.model.arrays import Floats
from pivotry.model.basis import Basis
from pivotry.simplex.tableau import has_factors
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


@attrs.frozen(eq=False, repr=False, slots=False)
class Iteration:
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

    @cached_property
    def basis(self) -> Basis | None:
        statuses = vars(self).get("_statuses")
        return None if statuses is None else Basis._trusted(*statuses)

    @property
    def reduced_costs(self) -> Floats | None:
        return None if self._prices is None else self._prices[: len(self.x)]

    @property
    def duals(self) -> Floats | None:
        return None if self._prices is None else self._prices[len(self.x) :]

    @cached_property
    def _prices(self) -> Floats | None:
        if self.basis is None:
            return None
        model = vars(self)["_model"]
        # The engine stands still only for the thread that is in the callback.
        thread, engine = vars(self).get("_live", (None, None))
        if thread == get_ident() and has_factors(engine):
            return prices(model, engine)
        return Tableau(Run(model, Config()), self.basis).prices

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_live"}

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
            name_of(model, entering),
            name_of(model, leaving),
            -objective if model.maximize else objective,
            infeasibility,
            vertex.x,
            FactorCounts(*[getattr(stats, count) for count in _COUNTS]),
        )
        # These are no fields, so that the constructor and `attrs.asdict` do not show them.
        hidden = vars(iteration)
        hidden["_model"], hidden["_statuses"] = model, (vertex.column_status, vertex.row_status)
        hidden["_live"] = get_ident(), engine
        try:
            if self.function(iteration):
                raise Stopped
        finally:
            del hidden["_live"]
