"""All costs, or all bounds, in other units."""

import pytest

import pivotry
from public_models import public
from random_models import medium_model, oracle, packing_model, small_model


def in_units(model, costs=1.0, bounds=1.0):
    sides = model.row_lower, model.row_upper, model.column_lower, model.column_upper
    return pivotry.Model(
        model.costs * costs,
        model.matrix,
        *(side * bounds for side in sides),
        maximize=model.maximize,
        constant=model.constant * costs * bounds,
    )


def each_units(*factors):
    units = [{kind: factor} for kind in ("costs", "bounds") for factor in factors]
    return pytest.mark.parametrize("units", units, ids=str)


@each_units(2.0**-30, 2.0**30)
@pytest.mark.parametrize("keys", [{}, {"presolve": False}, {"method": "primal"}], ids=str)
def test_a_power_of_two_changes_no_pivot(units, keys):
    for model in (medium_model(1), medium_model(2), packing_model(0, 80, 160)):
        usual, other = (pivotry.solve(m, **keys) for m in (model, in_units(model, **units)))
        assert (other.iterations, other.basis) == (usual.iterations, usual.basis)


@each_units(1e-9, 1e9)
def test_the_verdict_stays(units):
    (factor,) = units.values()
    for seed in range(100):
        model = small_model(seed)
        status, objective = oracle(model)
        result = pivotry.solve(in_units(model, **units))
        assert result.status == status, seed
        if status == "optimal":
            assert result.objective / factor == pytest.approx(objective, rel=1e-9, abs=1e-9), seed


@each_units(1e-9, 1e7, 1e9)
@pytest.mark.parametrize("case", public("netlib", names=["bnl1", "d6cube", "ganges", "wood1p"]))
def test_public_models_take_about_the_same_work(case, units):
    (factor,) = units.values()
    model = pivotry.read(case.path)
    most = 100 + 2 * pivotry.solve(model).iterations
    result = pivotry.solve(in_units(model, **units), iteration_limit=most)
    assert (result.status, result.doubtful) == ("optimal", False)
    assert abs(result.objective / factor - case.objective) <= case.tolerance


@pytest.mark.parametrize("case", public("slow", names=["lpl1"]))
def test_a_model_whose_prices_are_noisy_ends(case):
    result = pivotry.solve(pivotry.read(case.path), iteration_limit=50_000)
    assert (result.status, result.doubtful) == ("optimal", False)
    assert abs(result.objective - case.objective) <= case.tolerance
