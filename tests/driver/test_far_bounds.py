"""Huge finite bounds, which mostly stand in for none."""

import numpy as np
import pytest

import pivotry
from random_models import medium_model, oracle


def boxed(model, far):
    bounds = model.row_lower, model.row_upper, model.column_lower, model.column_upper
    return pivotry.Model(model.costs, model.matrix, *(np.clip(side, -far, far) for side in bounds))


def homogeneous(model):
    """Rows whose only nonzero bounds will be the far ones."""
    rows = (np.where(np.isfinite(side), 0.0, side) for side in (model.row_lower, model.row_upper))
    columns = np.minimum(model.column_lower, 0), np.maximum(model.column_upper, 0)
    return pivotry.Model(model.costs, model.matrix, *rows, *columns)


@pytest.mark.parametrize("method", ["dual", "primal"])
@pytest.mark.parametrize("presolve", [True, False])
def test_bounds_that_do_not_bind_leave_the_optimum_alone(method, presolve):
    for seed in range(30):
        model = homogeneous(medium_model(seed)) if seed % 2 else medium_model(seed)
        far = 10.0 ** (9 + seed % 11)
        result = pivotry.solve(boxed(model, far), method=method, presolve=presolve)
        assert result.objective == pytest.approx(oracle(model)[1], rel=1e-9, abs=1e-9), seed


@pytest.mark.parametrize("presolve", [True, False])
def test_a_far_bound_does_not_hide_a_contradiction(presolve):
    matrix = [[1, -1, 0], [0, 1, -1], [-1, 0, 1]]
    model = pivotry.Model([0, 0, 0], matrix, 1, np.inf, -1e18, 1e18)
    assert pivotry.solve(model, presolve=presolve).status == "infeasible"


def test_a_far_bound_that_binds_is_kept():
    model = pivotry.Model([-1, 0], [[1, -1]], 0, 0, 0, 1e15)
    assert pivotry.solve(model).objective == -1e15
