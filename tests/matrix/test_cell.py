"""One cell of the tox matrix: a scaler, a pivot search and an updater, with each policy list."""

import numpy as np
import pytest

import pivotry
from combinations import POLICIES, POLICY_LISTS, strategies_of
from pivotry.testing.models import SHAPES, generate

ROWS = 100


@pytest.fixture(scope="module")
def cell(pytestconfig):
    return strategies_of(pytestconfig.getoption("cell"))


@pytest.fixture(scope="module")
def scaling_bits(cell):
    """For each model, the counter that this cell's scaler leaves behind."""
    scaler, bits = pivotry.Config(**cell).scaler.create(), {}
    for shape in SHAPES:
        factors = np.concatenate(scaler.factors(generate(shape, ROWS).model.columns))
        bits[shape] = np.abs(np.floor(np.log2(factors))).sum()
    return bits


@pytest.mark.parametrize("policies", POLICY_LISTS, ids="+".join)
def test_the_combination_solves(cell, scaling_bits, policies):
    refactor = [{"name": name, **POLICIES[name]} for name in policies]
    config = pivotry.Config(**cell, refactor=refactor, presolve=False)
    granted = dict.fromkeys(policies, 0)
    for shape in SHAPES:
        case = generate(shape, ROWS)
        for method in ("dual", "primal"):
            result = pivotry.solve(case.model, config, method=method)
            case.assert_answered_by(result)
            assert result.warnings == (), "the answer must not come from a remedy"
            assert {kind: result.strategies[kind]["name"] for kind in cell} == cell

            stats, reasons = result.stats, result.stats["refactor_reasons"]
            assert stats["scaling_bits"] == scaling_bits[shape]
            assert stats["pivot_searches"] > 0
            assert stats["updates"] > stats["factorizations"] > 1
            assert stats["policy_calls"] == dict.fromkeys(policies, stats["updates"])
            assert sum(reasons[name] for name in policies) > 0
            for name in policies:
                granted[name] += reasons[name]
    assert all(granted.values()), f"a policy never asked: {granted}"
