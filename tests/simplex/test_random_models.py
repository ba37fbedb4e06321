"""The solver against an oracle. PIVOTRY_RANDOM_MODELS sets how many models."""

import os
from collections import Counter

import numpy as np
import pytest

import pivotry
from random_models import disguised, oracle, small_model

COUNT = int(os.environ.get("PIVOTRY_RANDOM_MODELS", "1000"))
BATCH = 250
WAYS = [{}, *({"method": method, "presolve": False} for method in ("dual", "primal"))]


def assert_answer(model, result, status, objective, context, tolerance=1e-9):
    assert result.status == status, context
    assert pivotry.check(model, result).holds, context
    if status == "optimal":
        assert result.objective == pytest.approx(objective, rel=tolerance, abs=tolerance), context
    if result.basis is None:
        assert (status, result.iterations) == ("infeasible", 0), context
        return
    statuses = np.concatenate([result.basis.columns, result.basis.rows])
    assert np.count_nonzero(statuses == pivotry.BasisStatus.BASIC) == model.shape[0], context


@pytest.mark.parametrize("first", range(0, COUNT, BATCH))
def test_small_degenerate_models_get_the_oracles_verdict(first):
    seen = Counter()
    for seed in range(first, first + BATCH):
        model = small_model(seed, most=30 if seed % 5 == 0 else 10)
        status, objective = oracle(model)
        seen[status] += 1
        scaled = disguised(model, seed, spread=4)
        for way in WAYS:
            assert_answer(model, pivotry.solve(model, **way), status, objective, (seed, way))
            result = pivotry.solve(scaled, **way)
            assert_answer(scaled, result, status, objective, (seed, way, "scaled"), 1e-7)
    assert min(seen[status] for status in ("optimal", "infeasible", "unbounded")) > BATCH / 20


@pytest.mark.parametrize("method", ["dual", "primal", "auto"])
def test_any_starting_basis_leads_to_the_same_verdict(method):
    """Random statuses are mostly singular, and have too many or too few basic variables."""
    for seed in range(150):
        model, rng = small_model(seed), np.random.default_rng(seed)
        rows, columns = model.shape
        basis = pivotry.Basis(rng.integers(0, 4, columns), rng.integers(0, 4, rows))
        result = pivotry.solve(model, basis=basis, method=method)
        assert_answer(model, result, *oracle(model), seed)


@pytest.mark.parametrize("factor", [1e-12, 1e-6, 1e6, 1e12])
@pytest.mark.parametrize("what", ["costs", "bounds"])
def test_the_units_of_the_objective_and_of_x_do_not_matter(what, factor):
    for seed in range(100):
        model = small_model(seed)
        status, objective = oracle(model)
        bounds = model.row_lower, model.row_upper, model.column_lower, model.column_upper
        scaled = pivotry.Model(
            model.costs * (factor if what == "costs" else 1),
            model.matrix,
            *(side * (factor if what == "bounds" else 1) for side in bounds),
            maximize=model.maximize,
        )
        for way in WAYS:
            result = pivotry.solve(scaled, **way)
            assert result.status == status, (seed, way)
            if status == "optimal":
                expected = pytest.approx(objective - model.constant, abs=1e-9)
                assert result.objective / factor == expected, (seed, way)
