"""The conformance tests of a `Pricing` rule. The engine checks each choice, and warns."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np
import pytest

from pivotry.driver.solve import solve
from pivotry.editing.solver import Solver
from pivotry.testing.common import ITERATION_LIMIT, Conformance
from pivotry.testing.models import assignment, generate, without_ties

METHODS = ["dual", "primal"]
# Few enough that the rounding errors of two runs do not add up to a different choice.
COMPARED_PIVOTS = 25


class PricingConformance(Conformance):
    """Each choice is a candidate, and what the rule keeps outlasts a factorization or an edit.

    Set `goes_by_position` for a rule whose choice is meant to depend on the order of the positions.
    """

    goes_by_position: ClassVar[bool] = False

    def test_it_is_asked_at_every_iteration(self) -> None:
        for method in self.create().methods:
            result = self.solve(generate("plain").model, method=method)
            assert result.stats["pricing_calls"] >= result.iterations > 0

    @pytest.mark.parametrize("method", METHODS)
    def test_it_chooses_among_ties(self, method: str) -> None:
        case = assignment()
        result = self.solve(case.model, method=method, scaler="none", start="slack", perturb=False)
        case.assert_answered_by(result)
        assert result.stats["interventions"]["pricing"] == 0, "it chose no candidate"

    @pytest.mark.parametrize("method", METHODS)
    def test_a_factorization_does_not_change_its_choices(self, method: str) -> None:
        if self.goes_by_position:
            pytest.skip("the rule goes by position")
        never, often = (self._pivots(method, limit) for limit in (ITERATION_LIMIT, 2))
        assert often == never, (
            "each factorization renumbers the positions, so keep data by variable and read the "
            "weights from the candidates, or else set goes_by_position in the test class"
        )

    def _pivots(self, method: str, limit: int) -> list[tuple[int, int]]:
        pivots: list[tuple[int, int]] = []
        self.solve(
            without_ties(),
            method=method,
            refactor={"name": "fixed-count", "limit": limit},
            iteration_limit=COMPARED_PIVOTS,
            callback=lambda iteration: pivots.append((iteration.entering, iteration.leaving)),
        )
        return pivots

    @pytest.mark.parametrize("method", METHODS)
    def test_it_goes_on_after_the_model_is_edited(self, method: str) -> None:
        """A `Solver` keeps the instance, so whatever has the model's size belongs in `start`."""
        model = without_ties()
        rows, columns = model.matrix.shape
        keys: dict[str, Any] = {"presolve": False, "iteration_limit": ITERATION_LIMIT}
        solver = Solver(model, {**keys, "pricing": self._choice(), "method": method})
        solver.solve()
        solver.add_columns(model.costs[:5] - 1, 0.5 * model.matrix.toarray()[:, :5])
        _assert_solves_again(solver)
        solver.set_column_bounds(np.arange(0, columns, 2), upper=0.1)
        _assert_solves_again(solver)
        solver.delete_rows(np.arange(0, rows, 3))
        _assert_solves_again(solver)


def _assert_solves_again(solver: Solver) -> None:
    result = solver.solve()
    assert result.objective == pytest.approx(solve(solver.model).objective)
    assert result.warnings == ()
