"""How the dual method gets and keeps reduced costs of the right sign: flips, shifts and phase 1."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pivotry
from random_models import medium_model


@pytest.mark.parametrize("min_flip", [0, 2])
def test_boxed_variables_flip_and_the_others_have_their_costs_shifted(midway, min_flip):
    parts = midway(0)
    wrong, boxed = parts.wrong_sign(), parts.upper - parts.lower < np.inf
    cost, move = parts.cost.copy(), parts.move
    flipped = boxed & (wrong > max(min_flip, parts.tolerance))
    assert parts.unboxed_infeasibility() == wrong[~boxed].max() > 0
    assert parts.make_dual_feasible(min_flip) == flipped.sum() > 0
    assert (parts.move == np.where(flipped, -move, move)).all()
    assert ((abs(parts.cost - cost) > 1e-9) == (~flipped & (wrong > parts.tolerance))).all()
    assert parts.wrong_sign().max() <= parts.tolerance
    assert_allclose(parts.reduced, parts.true_reduced(), atol=1e-9)


@pytest.mark.parametrize("cold", [False, True])
def test_every_iteration_keeps_the_reduced_costs_true_and_feasible(open_engine, cold):
    parts = open_engine(medium_model(3), cold=cold)
    true_cost, phases = parts.cost.copy(), set()

    def compare(entering, leaving):
        phases.add(parts.phase)
        if parts.phase.startswith("dual"):
            movable = parts.lower < parts.upper
            assert_allclose(parts.reduced[movable], parts.true_reduced()[movable], atol=1e-8)
            assert parts.wrong_sign().max() <= parts.tolerance
        # The model has an optimum, so phase 1 leaves nothing large to be shifted.
        assert_allclose(parts.cost, true_cost, atol=0.05)

    assert parts.run("dual", each=compare) == "optimal"
    assert {"dual phase 1", "dual phase 2"} <= phases


def test_a_cost_is_shifted_so_that_no_step_goes_backwards(open_engine):
    """Column 0 is wrong within the tolerance. Its small pivot would magnify that 1000 times."""
    parts = open_engine(pivotry.Model([-5e-8, 1e8], [[1e-3, 1]], row_lower=1))
    assert parts.cost[0] == -5e-8
    seen = []
    parts.run("dual", 1, lambda entering, _: seen.append((entering, *parts.cost, *parts.reduced)))
    assert seen == [(0, 0, 1e8, 0, 0, 1e8, 0)]


def test_a_factorization_that_reveals_a_wrong_sign_shifts_it_away(open_engine):
    """The change to a cost stands for the drift of a reduced cost that was only updated."""
    parts = open_engine(medium_model(3), factorize_every=1)
    worst = []

    def drift(entering, leaving):
        if parts.phase == "dual phase 2":
            worst.append(parts.wrong_sign().max())
            parts.cost[leaving] -= parts.reduced[leaving] + 1e-3 * parts.move[leaving]

    assert parts.run("dual", each=drift) == "optimal"
    assert len(worst) > 20
    assert max(worst) <= parts.tolerance
