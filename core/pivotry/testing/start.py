"""The conformance tests of a `Start`. The engine checks the shape of what it gives, and raises."""

from __future__ import annotations

from math import inf
from numbers import Real

import pytest

from pivotry.driver.solve import solve
from pivotry.model.basis import Basis
from pivotry.model.model import Model
from pivotry.model.point import Point
from pivotry.model.result import Status
from pivotry.strategy.scaled_model import ScaledModel
from pivotry.strategy.start import Start
from pivotry.testing.common import Conformance
from pivotry.testing.models import Case, generate

_TABLE = [[1.0, 2.0], [3.0, 1.0]]
_COSTS = [-1.0, -1.0]


def _optimal(objective: float, model: Model) -> Case:
    return Case(model, Status.OPTIMAL, objective)


AWKWARD = {
    "an empty row and column": _optimal(
        -7, Model(_COSTS, [[1, 0], [0, 0]], row_upper=[2, 1], column_upper=5)
    ),
    "no entries": _optimal(-10, Model(_COSTS, [[0, 0]], row_upper=1, column_upper=5)),
    "no costs": _optimal(0, Model([0, 0], _TABLE, row_lower=[4, 7])),
    "a free row": _optimal(-4, Model(_COSTS, _TABLE, row_upper=[4, inf])),
    "free columns": _optimal(-3, Model(_COSTS, _TABLE, row_upper=[4, 7], column_lower=-inf)),
    "fixed columns": _optimal(
        -2, Model(_COSTS, _TABLE, row_upper=[4, 7], column_lower=1, column_upper=1)
    ),
    "dependent equations": _optimal(
        -4, Model(_COSTS, [[1, 2], [2, 4], [1, 2]], row_lower=[4, 8, 4], row_upper=[4, 8, 4])
    ),
    "a maximum": _optimal(3, Model([1, 1], _TABLE, row_upper=[4, 7], maximize=True)),
}


class StartConformance(Conformance):
    """It finds something for a plain model, takes any other, and forecasts a number."""

    @pytest.mark.parametrize("name", AWKWARD)
    def test_an_awkward_model_is_solved(self, name: str) -> None:
        """Giving up is allowed."""
        result = self.solve(AWKWARD[name].model)
        AWKWARD[name].assert_answered_by(result)
        assert result.warnings == ()

    def test_it_does_not_give_up_on_a_plain_model(self) -> None:
        assert self.create().find(_as_a_start_sees(generate("plain").model)) is not None

    def test_it_starts_a_presolved_model(self) -> None:
        case = generate("degenerate")
        result = self.solve(case.model, presolve=True)
        case.assert_answered_by(result)
        assert result.warnings == ()

    def test_it_forecasts_a_number_before_it_is_called(self) -> None:
        start, model = self.create(), _as_a_start_sees(generate("plain").model)
        for spent in (0.0, 1e6, 1e15):
            due = start.forecast(model, spent)
            assert isinstance(due, Real), "forecast must return a number"
            assert float(due) >= 0, "forecast must return an amount of work, or infinity for never"


def _as_a_start_sees(model: Model) -> ScaledModel:
    seen = []

    class Spy(Start):
        def find(self, model: ScaledModel) -> Basis | Point | None:
            seen.append(model)
            return None

    solve(model, start=Spy, presolve=False)
    return seen[0]
