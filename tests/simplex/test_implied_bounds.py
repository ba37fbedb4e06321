"""Implied bounds against each variable's true range, and against what they are for."""

import numpy as np
import pytest

import pivotry
from pivotry.certificate import verdict
from random_models import medium_model, oracle, packing_model


def extreme(model, direction):
    """The greatest value of `direction @ x`, by the oracle."""
    sides = model.row_lower, model.row_upper, model.column_lower, model.column_upper
    status, objective = oracle(pivotry.Model(-direction, model.matrix, *sides))
    return -objective if status == "optimal" else np.inf


@pytest.mark.parametrize("model", [medium_model(0), packing_model(0, 20, 40)])
def test_no_feasible_point_touches_an_implied_bound(open_engine, model):
    parts = open_engine(model)
    lower, upper = parts.implied_bounds()
    directions = np.vstack([np.eye(model.shape[1]), -model.matrix.toarray()])
    new = [(j, 1, upper[j]) for j in np.flatnonzero(upper < parts.upper)]
    new += [(j, -1, -lower[j]) for j in np.flatnonzero(lower > parts.lower)]
    assert len(new) > 20
    for j, sign, bound in new[::2]:
        assert extreme(model, sign * directions[j]) < bound - 9e-4
    assert (lower >= parts.lower).all()
    assert (upper <= parts.upper).all()


def test_bounds_are_passed_along_a_chain_against_the_order_of_its_rows(open_engine):
    model = pivotry.Model(np.ones(3), np.eye(3) - np.eye(3, k=1), row_upper=1)
    assert open_engine(model).implied_bounds()[1][:3] == pytest.approx([3, 2, 1], rel=0.02)


def test_a_bound_that_would_swamp_its_rows_is_not_used(open_engine):
    model = pivotry.Model([1, 1], [[1e-4, 1]], row_upper=1e5)
    assert open_engine(model).implied_bounds()[1][:2] == pytest.approx([np.inf, 1e5], rel=0.02)


def test_rows_that_contradict_each_other_imply_nothing(open_engine):
    model = pivotry.Model([1, 1], [[1, 1], [1, 1]], [-np.inf, 5], [1, np.inf])
    assert open_engine(model).implied_bounds() is None


def test_they_spare_the_dual_method_its_first_phase_and_leave_no_trace():
    model = packing_model(0, 100, 200)
    tight, plain = pivotry.solve(model), pivotry.solve(model, presolve=False)
    assert tight.stats["iterations_by_phase"]["dual phase 1"] == 0
    assert plain.stats["iterations_by_phase"]["dual phase 1"] > 20
    assert tight.objective == pytest.approx(plain.objective)
    assert pivotry.solve(model, basis=tight.basis).iterations == 0


def test_infeasibility_is_proved_with_the_true_bounds(open_engine):
    model = packing_model(0, 30, 60)
    rows = np.vstack([model.matrix.toarray(), np.ones(60)])
    floor = np.append(np.full(30, -np.inf), 1.05 * extreme(model, np.ones(60)))
    model = pivotry.Model(model.costs, rows, floor, np.append(model.row_upper, np.inf))
    parts = open_engine(model, cold=True, tighten=True)
    assert parts.implied_bounds() is not None
    assert parts.run("dual") == "infeasible"
    claim = verdict.infeasible(model, *parts.engine.farkas_ray())
    assert claim.check.holds
