"""What happens when an answer fails the check, or passes it and leaves doubt."""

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


@pytest.mark.usefixtures("no_rationals")
def test_an_unscaled_model_that_fools_the_engine_is_solved_with_scaling():
    model = pivotry.Model([-2, -1], [[1e-13, 1e-13], [1e9, -2e9]], row_upper=[3e-10, 0])
    result = pivotry.solve(model, scaler="none", presolve=False)
    assert result.objective == pytest.approx(-5000)
    assert any("with other scaling" in warning for warning in result.warnings)


@pytest.fixture
def spoil(monkeypatch):
    """Move the x of the first so many optima off the feasible set."""

    def start(count):
        real, claims = verdict.optimal, []

        def spoiled(model, vertex, *rest):
            claims.append(vertex)
            return real(model, attrs.evolve(vertex, x=vertex.x + (len(claims) <= count)), *rest)

        monkeypatch.setattr(verdict, "optimal", spoiled)

    return start


@pytest.mark.usefixtures("no_rationals")
@pytest.mark.parametrize(
    ("spoiled", "status", "remedies"),
    [(1, "optimal", 0), (3, "optimal", 1), (7, "optimal", 2), (99, "numerical_failure", 3)],
)
def test_no_verdict_is_reported_that_failed_the_check(spoil, spoiled, status, remedies):
    spoil(spoiled)
    result = pivotry.solve(MODEL, presolve=False)
    assert (result.status, result.doubtful) == (status, False)
    assert (result.objective is None) == (status == "numerical_failure")
    assert ["no answer passed the check" in line for line in result.warnings] == [True] * remedies


@pytest.mark.parametrize("budget", ["FIRST", "UTMOST"])
def test_rationals_come_before_other_settings_if_they_are_cheap(spoil, monkeypatch, budget):
    for other in {"FIRST", "LAST", "UTMOST"} - {budget}:
        monkeypatch.setattr(f"pivotry.certainty.remedies.{other}_BUDGET", 0)
    spoil(99)
    result = pivotry.solve(MODEL, presolve=False)
    assert result.objective == pytest.approx(oracle(MODEL)[1], rel=1e-12)
    assert (len(result.warnings), result.doubtful) == (0 if budget == "FIRST" else 3, False)


def test_an_engine_whose_claim_failed_is_not_kept_for_the_next_solve(spoil):
    solver = pivotry.Solver(MODEL, presolve=False)
    spoil(1)
    assert solver.solve().warnings == ()
    assert solver.solve().stats["refactor_reasons"]["new_basis"] == 1
    assert solver.solve().stats["refactor_reasons"]["new_basis"] == 0
