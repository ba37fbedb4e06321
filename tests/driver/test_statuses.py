"""The statuses in a result's basis."""

import numpy as np
import pytest

import pivotry
from pivotry.model.basis import BasisStatus
from random_models import medium_model


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_variable_rests_at_the_bound_that_its_price_presses_on(presolve, sign):
    for seed in range(10):
        base = medium_model(seed)
        bounds = base.row_lower, base.row_upper, base.column_lower, base.column_upper
        model = pivotry.Model(sign * base.costs, base.matrix, *bounds, maximize=sign < 0)
        result = pivotry.solve(model, presolve=presolve)
        statuses = np.concatenate([result.basis.columns, result.basis.rows])
        prices = sign * np.concatenate([result.reduced_costs, result.duals])
        assert (statuses[prices > 1e-7] == BasisStatus.AT_LOWER).all()
        assert (statuses[prices < -1e-7] == BasisStatus.AT_UPPER).all()


@pytest.mark.parametrize("presolve", [True, False])
def test_a_limit_in_phase_one_leaves_nothing_at_an_infinite_bound(presolve):
    for seed in range(10):
        model = medium_model(seed)
        basis = pivotry.solve(model, presolve=presolve, iteration_limit=3).basis
        statuses = np.concatenate([basis.columns, basis.rows])
        lower = np.concatenate([model.column_lower, model.row_lower])
        upper = np.concatenate([model.column_upper, model.row_upper])
        assert np.isfinite(lower[statuses == BasisStatus.AT_LOWER]).all()
        assert np.isfinite(upper[statuses == BasisStatus.AT_UPPER]).all()
