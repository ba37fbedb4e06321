"""The tests that a strategy of any kind must pass."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np
import pytest

from pivotry.driver.solve import solve
from pivotry.model.model import Model
from pivotry.model.result import Result
from pivotry.strategy.choice import Choice
from pivotry.testing.models import SHAPES, generate

# Far more than the models need, so that a strategy which stalls a solve fails and does not hang.
ITERATION_LIMIT = 5000


class Conformance:
    """Set `strategy` to a name, a table of a name and options, a class or an instance."""

    strategy: ClassVar[Any] = None
    _kind: ClassVar[str]  # Set by the package, from the table of kinds.

    def create(self) -> Any:
        """A fresh instance, for tests of your own too."""
        return self._choice().create()

    def solve(self, model: Model, **keys: Any) -> Result:
        """Solve with the strategy in place of its kind's default, and without presolve."""
        usual = {"presolve": False, "iteration_limit": ITERATION_LIMIT}
        return solve(model, {**usual, self._kind: self._choice()}, **keys)

    def _choice(self) -> Choice:
        assert self.strategy is not None, f"{type(self).__name__} must set `strategy`"
        return Choice.parse(self._kind, self.strategy)

    def test_it_has_a_name_and_a_summary(self) -> None:
        declared = vars(self._choice().cls)
        assert declared.get("name"), "the class needs a `name` of its own"
        assert declared.get("__doc__"), "`pivotry plugins` shows the docstring's first line"

    @pytest.mark.parametrize("method", ["dual", "primal"])
    @pytest.mark.parametrize("shape", SHAPES)
    def test_a_solve_needs_no_rescue(self, shape: str, method: str) -> None:
        case = generate(shape)
        result = self.solve(case.model, method=method)
        case.assert_answered_by(result)
        assert result.warnings == ()

    @pytest.mark.parametrize("rows", [0, 1, 2])
    def test_a_tiny_model_is_solved(self, rows: int) -> None:
        matrix = np.array([[1.0, 2.0], [3.0, 1.0]])[:rows]
        model = Model([-1, -1], matrix, row_upper=[4, 7][:rows], column_upper=3)
        assert self.solve(model).objective == pytest.approx([-6, -3.5, -3][rows])

    def test_one_solve_leaves_nothing_behind_for_the_next(self) -> None:
        first, _, again = (self.solve(generate(SHAPES[k]).model) for k in (0, 1, 0))
        # A strategy's own figures may be times.
        counted = [{**result.stats, "figures": None} for result in (first, again)]
        assert counted[0] == counted[1], "keep state on the instance, and seed any randomness"
