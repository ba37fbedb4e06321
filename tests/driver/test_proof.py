"""What happens when an answer fails the check."""

import attrs
import pytest

import pivotry
from pivotry.certificate import verdict
from random_models import oracle, packing_model

MODEL = packing_model(0, 60, 120)


@pytest.mark.parametrize("key", ["primal_tolerance", "dual_tolerance"])
def test_loose_working_tolerances_still_end_in_a_checked_optimum(key):
    result = pivotry.solve(MODEL, presolve=False, **{key: 1e-2})
    assert result.objective == pytest.approx(oracle(MODEL)[1], rel=1e-9)


def test_an_unscaled_model_that_fools_the_engine_is_solved_with_scaling():
    model = pivotry.Model([-2, -1], [[1e-13, 1e-13], [1e9, -2e9]], row_upper=[3e-10, 0])
    result = pivotry.solve(model, scaler="none", presolve=False)
    assert result.objective == pytest.approx(-5000)
    assert any("with other scaling" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("spoiled", "status"), [(1, "optimal"), (7, "optimal"), (99, "numerical_failure")]
)
def test_no_verdict_is_reported_that_failed_the_check(monkeypatch, spoiled, status):
    real, claims = verdict.optimal, []

    def spoil(model, vertex):
        claims.append(vertex)
        return real(model, attrs.evolve(vertex, x=vertex.x + (len(claims) <= spoiled)))

    monkeypatch.setattr(verdict, "optimal", spoil)
    result = pivotry.solve(MODEL, presolve=False)
    assert result.status == status
    assert (result.objective is None) == (status == "numerical_failure")
    assert "failed the check" in result.warnings[0]
