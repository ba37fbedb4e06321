"""The reach of a column does not depend on the units of the others."""

import math

import attrs
import numpy as np
import pytest

import pivotry
from pivotry.certificate.balance import extents
from random_models import packing_model

ABOVE_1 = math.nextafter(1.0, 2.0)


def test_extents_follow_the_units_of_the_columns_alone():
    model, rng = packing_model(0, 20, 30), np.random.default_rng(0)
    rows, columns = (10 ** rng.uniform(-6, 6, size) for size in model.shape)
    other = pivotry.Model(
        model.costs,
        model.matrix * rows[:, None] * columns,
        model.row_lower * rows,
        model.row_upper * rows,
        model.column_lower / columns,
        model.column_upper / columns,
    )
    x = 100 * rng.random(30)
    expected = extents(model, x, 1e300)
    assert (expected >= x * (1 - 1e-12)).all()
    assert extents(other, x / columns, 1e300) * columns == pytest.approx(expected, rel=0.01)


def tilted(unit, demand):
    """x0 - x1 is free, but for the last digit of a cost. The second row is in tiny units."""
    return pivotry.Model([1, -ABOVE_1, 0], [[1, -1, 0], [unit, -unit, unit]], [1, demand * unit])


def optimum_of(model):
    x = np.array([1, 0, model.row_lower[1] / model.matrix[1, 2] - 1])
    plain = pivotry.solve(tilted(1.0, 2))
    fields = {"x": x, "duals": np.array([1.0, 0]), "reduced_costs": np.zeros(3), "objective": 1.0}
    return attrs.evolve(plain, model=model, exact=None, remainders=None, **fields)


@pytest.mark.parametrize(("unit", "demand", "holds"), [(1e12, 2, True), (1.0, 2e12, False)])
def test_a_large_bound_counts_for_an_optimum_unless_it_is_a_matter_of_units(unit, demand, holds):
    model = tilted(unit, demand)
    assert pivotry.check(model, optimum_of(model)).holds == holds


@pytest.mark.parametrize(("unit", "demand", "holds"), [(1e12, 2, True), (1.0, 2e12, False)])
def test_a_large_bound_counts_for_a_ray_unless_it_is_a_matter_of_units(unit, demand, holds):
    """The first two rows contradict each other unless x1 is about 5e15."""
    matrix = [[1, -1, 0], [-1, ABOVE_1, 0], [unit, -unit, unit]]
    model = pivotry.Model(0.0, matrix, [1, 0, demand * unit])
    plain = pivotry.solve(pivotry.Model(0.0, [[1, -1, 0], [-1, 1, 0], [1, -1, 1]], [1, 0, 2]))
    claim = attrs.evolve(plain, model=model, exact=None, ray=np.array([1.0, 1, 0]))
    assert pivotry.check(model, claim).holds == holds
