"""The guards against cycling, and the widening and shifting of costs and bounds.

The cycles are those of J. A. J. Hall and K. I. M. McKinnon, "The simplest examples where the
simplex method cycles and conditions where EXPAND fails to prevent cycling", Mathematical
Programming 100 (2004), 133-150. Unlike Beale's, they survive the choice of the largest pivot.
"""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pivotry
from random_models import medium_model, oracle, packing_model

CYCLE = [[0.4, 0.2, -1.4, -0.2], [-7.8, -1.4, 7.8, 0.4]]
NEVER = 10**9


def dual_cycle(open_engine, limit, **keys):
    """The dual of their example for steepest edge, with a last column to make it feasible."""
    rows = np.column_stack([[*CYCLE, [0, -20, 156, 8], [1, 1, 1, 1]], [0, 0, 1, 0]])
    model = pivotry.Model(
        [0, 0, 1, 1e-3], rows.T, [1, 1.75, -12.25, -0.5, 0], column_lower=[0, 0, -np.inf, 0]
    )
    parts, pivots = open_engine(model, [2, 4, 5, 6, 7], **keys), []
    return model, parts, parts.run("dual", limit, lambda *pair: pivots.append(pair)), pivots


def primal_cycle(open_engine, limit, **keys):
    """Their example for Dantzig's rule."""
    model = pivotry.Model([-2.3, -2.15, 13.55, 0.4], [*CYCLE, [1, 1, 1, 1]], row_upper=[0, 0, 1])
    parts, pivots = open_engine(model, pricing="dantzig", **keys), []
    return model, parts, parts.run("primal", limit, lambda *pair: pivots.append(pair)), pivots


CYCLES = pytest.mark.parametrize("cycle", [dual_cycle, primal_cycle])


@CYCLES
@pytest.mark.parametrize("every", [1, 50])
def test_a_cycle_is_noticed_and_broken(open_engine, cycle, every):
    model, parts, status, pivots = cycle(open_engine, 300, factorize_every=every)
    assert pivots[:6] == pivots[6:12]
    assert (status, parts.objective) == pytest.approx(oracle(model), abs=1e-9)


@CYCLES
def test_without_its_guard_a_method_cycles_until_it_gives_up(open_engine, set_tolerances, cycle):
    set_tolerances(DUAL_STALL=NEVER, PRIMAL_STALL=NEVER, BASE_PATIENCE=600, PATIENCE=0)
    _, _, status, pivots = cycle(open_engine, 1000)
    assert status == "numerical_failure"
    assert pivots[:600] == 100 * pivots[:6]


@pytest.mark.parametrize("method", ["dual", "primal"])
@pytest.mark.parametrize("cold", [False, True])
def test_only_a_cold_start_or_a_stall_perturbs_and_the_truth_returns(open_engine, method, cold):
    parts = open_engine(packing_model(0, 100, 200), cold=cold)

    def working():
        return np.concatenate([parts.cost, parts.lower, parts.upper])

    truth, perturbed = working(), []

    def look(entering, leaving):
        if parts.phase == f"{method} phase 2":
            perturbed.append((working() != truth).any())

    assert parts.run(method, each=look) == "optimal"
    assert parts.engine.iterations > 110
    assert set(perturbed) == {cold}
    assert (working() == truth).all()


def test_costs_are_perturbed_towards_feasibility_and_differently_each_time(midway):
    parts, changes = midway(0), []
    for _ in range(2):
        before = parts.cost.copy()
        parts.perturb_costs(1e-6)
        changes.append(parts.cost - before)
        assert (np.sign(changes[-1]) == parts.move).all()
        assert_allclose(parts.reduced, parts.true_reduced(), atol=1e-9)
    moved = np.array(changes)[:, parts.move != 0]
    assert len(np.unique(abs(moved).round(13))) == moved.size
    assert abs(moved).max() < 1e-3


def test_the_bounds_of_basic_variables_are_widened_unless_they_are_fixed(midway):
    parts, changes = midway(0), []
    basic = parts.status == pivotry.BasisStatus.BASIC
    finite = np.isfinite([parts.lower, parts.upper])
    widened = (finite & basic & (parts.lower < parts.upper))[finite]
    for _ in range(2):
        before = np.array([-parts.lower, parts.upper])[finite]
        parts.perturb_bounds()
        changes.append(np.array([-parts.lower, parts.upper])[finite] - before)
        assert (np.sign(changes[-1]) == widened).all()
        assert (parts.x_lower == parts.lower[parts.basic]).all()
        assert (parts.x_upper == parts.upper[parts.basic]).all()
    assert (abs(changes[0] - changes[1])[widened] > 1e-12).all()
    assert np.max(changes) < 1e-5


def test_a_variable_that_enters_a_perturbed_basis_is_widened_too(open_engine):
    parts, lower = open_engine(packing_model(0, 20, 40), cold=True), []
    parts.run("primal", 5, lambda entering, _: lower.append(parts.lower[entering]))
    assert -1e-5 < min(lower) <= max(lower) < 0


def test_a_variable_just_past_its_bound_leaves_with_no_step_backwards(open_engine):
    """The row is violated within the tolerance. Its small pivot would magnify that 1000 times."""
    model = pivotry.Model([-1, 0], [[1e-3, 1]], row_upper=1, column_lower=[0, 1 + 5e-8])
    parts, seen = open_engine(model), []
    parts.run("primal", 1, lambda *_: seen.extend([parts.x[0], parts.true_x()[0]]))
    assert_allclose(seen, [0, 0], atol=1e-12)


def test_a_bound_that_is_violated_in_phase_two_is_shifted(open_engine):
    """Moving a bound past its variable stands for the drift that a factorization reveals."""
    parts, worst = open_engine(medium_model(3), factorize_every=1), []

    def drift(entering, leaving):
        if worst or parts.phase == "primal phase 2":
            assert parts.phase != "primal phase 1"
        if parts.phase == "primal phase 2":
            worst.append(abs(parts.excess()).max())
            inside = np.minimum(parts.x - parts.x_lower, parts.x_upper - parts.x) > 0.01
            k, side = np.flatnonzero(inside)[len(worst) % 5], (-1) ** len(worst)
            if len(worst) <= 6:
                (parts.lower if side > 0 else parts.upper)[parts.basic[k]] = parts.x[k] + side / 1e3

    parts.run("primal", each=drift)
    assert len(worst) > 7
    assert max(worst) <= parts.tolerance
