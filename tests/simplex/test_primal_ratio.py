"""Harris's ratio test against a walk along a column of the dense tableau."""

import numpy as np
import pytest

import pivotry
from pivotry import BasisStatus

MIN_PIVOT = 1e-7


def walk(parts, speed, slope):
    """The position, step and status at the bound that blocks, or where the slope runs out."""
    bounds = []
    for k in np.flatnonzero(abs(speed) > MIN_PIVOT):
        sides = {BasisStatus.AT_LOWER: parts.x_lower[k], BasisStatus.AT_UPPER: parts.x_upper[k]}
        for status, bound in sides.items():
            step = (bound - parts.x[k]) / speed[k]
            blocks = (status == BasisStatus.AT_UPPER) == (speed[k] > 0)
            if 0 < step < np.inf:
                bounds.append((step, blocks, k, status))
    for step, blocks, k, status in sorted(bounds):
        slope -= abs(speed[k])
        if blocks or slope <= 0:
            return k, step, status
    return -1, np.inf, None


def scatter_x(parts, rng, infeasible_share):
    """Put x at random between its bounds, or outside them with the costs of phase 1."""
    fixed = parts.x_lower == parts.x_upper
    parts.x_upper[fixed] += 1
    lower = np.where(parts.x_lower > -np.inf, parts.x_lower, np.minimum(parts.x_upper, 0) - 9)
    upper = np.where(parts.x_upper < np.inf, parts.x_upper, lower + 9)
    away = rng.choice([-1, 1], len(lower)) * (rng.random(len(lower)) < infeasible_share)
    edge = np.where(away > 0, upper, lower) + away * rng.uniform(0.01, 0.5, len(lower))
    parts.x[:] = np.where(away, edge, rng.uniform(lower, upper))
    parts.cost[:] = 0
    parts.cost[parts.basic] = np.sign(parts.excess())


@pytest.mark.parametrize("phase_one", [False, True])
def test_the_step_ends_at_a_bound_that_blocks_or_uses_up_the_slope(midway, phase_one):
    rng, seen = np.random.default_rng(0), set()
    for seed in range(3):
        parts = midway(seed, ratio_test={"name": "bound-flipping", "pivot_share": 0})
        for entering, column in enumerate(parts.tableau().T):
            scatter_x(parts, rng, 0.8 * phase_one)
            reduced = -parts.cost[parts.basic] @ column if phase_one else rng.normal()
            if abs(reduced) < 1e-6:
                continue
            direction, slope = -np.sign(reduced), abs(reduced) * rng.uniform(0.5, 0.99)
            found = parts.primal_ratio(entering, direction, slope, MIN_PIVOT, phase_one)
            speed = -direction * column
            position, step, status = walk(parts, speed, slope if phase_one else np.inf)
            assert found[:2] == (position, pytest.approx(step))
            assert position < 0 or found[2] == status
            healed = parts.excess() * (parts.excess() + min(step, 1e9) * speed) < -1e-9
            seen |= {status, "long step" if healed.any() else "short step"}
    assert {BasisStatus.AT_LOWER, BasisStatus.AT_UPPER, "long step" if phase_one else None} <= seen


def blocking_row(open_engine, column, row_upper, min_pivot):
    parts = open_engine(pivotry.Model([-1], np.transpose([column]), row_upper=row_upper))
    parts.compute()
    return parts.basic[parts.primal_ratio(0, 1, 1, min_pivot, False)[0]] - 1


def test_a_near_tie_goes_to_the_larger_pivot(open_engine):
    assert blocking_row(open_engine, [1, 2], [1, 2 + 1e-7], MIN_PIVOT) == 1
    assert blocking_row(open_engine, [1, 2], [1, 2 + 1e-6], MIN_PIVOT) == 0


def test_an_entry_below_the_least_pivot_is_a_zero(open_engine):
    assert blocking_row(open_engine, [1e-7, 1], [0, 100], 1e-9) == 0
    assert blocking_row(open_engine, [1e-7, 1], [0, 100], 1e-6) == 1


def test_a_variable_that_reaches_its_other_bound_first_only_flips(open_engine):
    parts = open_engine(pivotry.Model([-1], [[1]], row_upper=5, column_upper=2))
    assert parts.pivots("primal") == [(0, 0)]
    assert (parts.value[0], parts.x[0]) == (2, -2)
