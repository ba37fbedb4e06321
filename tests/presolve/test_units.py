"""The reductions do not depend on the units of the bounds or of the costs."""

import attrs
import numpy as np
import pytest
from numpy import inf

import pivotry
from pivotry.model.problem import Problem
from pivotry.presolve.presolve import presolve
from presolve_oracle import make_problem, random_problem
from public_models import public

BOUNDS = ("row_lower", "row_upper", "column_lower", "column_upper")
FACTORS = [1e-9, 1e-4, 1, 1e4, 1e9]


def in_units(problem, bounds, costs):
    scaled = {name: getattr(problem, name) * bounds for name in BOUNDS}
    constant = problem.constant * bounds * costs
    return attrs.evolve(problem, costs=problem.costs * costs, constant=constant, **scaled)


def assert_same_reduction(problem, bounds, costs, rtol):
    plain, scaled = presolve(problem), presolve(in_units(problem, bounds, costs))
    assert getattr(scaled, "counts", None) == getattr(plain, "counts", None)
    if plain:
        expected = in_units(plain.problem, bounds, costs)
        assert scaled.problem.matrix == expected.matrix
        for name in ("costs", *BOUNDS):
            np.testing.assert_allclose(getattr(scaled.problem, name), getattr(expected, name), rtol)


def units(base, power):
    large, small = float(base) ** power, float(base) ** -power
    return [(large, 1), (small, 1), (1, large), (1, small), (large, small)]


@pytest.mark.parametrize(("bounds", "costs"), units(2, 30))
def test_powers_of_two_change_no_digit(bounds, costs):
    for seed in range(100):
        problem, _ = random_problem(seed, spread=4 * (seed % 2))
        assert_same_reduction(problem, bounds, costs, rtol=0)


@pytest.mark.parametrize(("bounds", "costs"), units(10, 9))
def test_other_factors_change_only_the_rounding(bounds, costs):
    for seed in range(100):
        assert_same_reduction(random_problem(seed)[0], bounds, costs, rtol=1e-9)


@pytest.mark.parametrize("case", public("netlib", names=["25fv47", "agg", "greenbea", "scorpion"]))
def test_netlib_in_other_units(case):
    problem = Problem.from_model(pivotry.read(case.path))
    for bounds, costs in units(2, 30):
        assert_same_reduction(problem, bounds, costs, rtol=0)


@pytest.mark.parametrize("factor", FACTORS)
@pytest.mark.parametrize(("shortfall", "is_real"), [(1e-6, True), (1e-12, False)])
def test_a_violation_is_judged_by_its_share(factor, shortfall, is_real):
    problem = make_problem([[1, 1]], [1, 1], [(2 + shortfall, inf)], [(0, 1)] * 2)
    assert (presolve(in_units(problem, factor, 1)) is None) == is_real


@pytest.mark.parametrize("factor", FACTORS)
def test_huge_column_bounds_hide_no_gap(factor):
    """Rounding in the activity hides that the first column can be negative."""
    columns = [(0, 1e17), (0, 8), *[(0, 1e17)] * 20]
    problem = make_problem([[1, 1, *[0] * 20]], [1] * 22, [(7, 7)], columns)
    assert presolve(in_units(problem, factor, 1), ["free singletons"]) is None
