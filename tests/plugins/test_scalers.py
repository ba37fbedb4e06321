"""Each built-in scaler against a few obvious lines of NumPy."""

import numpy as np
import pytest
from scipy import sparse

from pivotry.model.matrix import ColumnMatrix
from pivotry.strategy.registry import REGISTRY
from pivotry.strategy.scaler import scale_factors

STATISTICS = {
    "arithmetic": np.mean,
    "max": np.max,
    "geometric": lambda sizes: np.exp(np.mean(np.log(sizes))),
}
NAMES = [*STATISTICS, "geometric-max"]


def obvious_factors(table, steps):
    def divisors(lines, statistic):
        return [statistic(abs(line[line != 0])) if line.any() else 1.0 for line in lines]

    rows, columns = np.ones(table.shape[0]), np.ones(table.shape[1])
    for step in steps:
        rows /= divisors(rows[:, None] * table * columns, STATISTICS[step])
        columns /= divisors((rows[:, None] * table * columns).T, STATISTICS[step])
    return rows, columns


def factors(name, table, **options):
    return scale_factors(REGISTRY.find("scaler", name)(**options), ColumnMatrix.from_data(table))


def random_table(seed, shape=(12, 17), density=0.3, exponents=(-6, 6)):
    rng = np.random.default_rng(seed)
    table = rng.choice([-1, 1], shape) * 10 ** rng.uniform(*exponents, shape)
    table *= rng.random(shape) < density
    table[3], table[:, 5] = 0, 0
    return table


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("passes", [1, 2, 5])
@pytest.mark.parametrize(
    "table",
    [
        random_table(0),
        # The product of a line's entries is far outside the range of a double.
        random_table(1, (60, 70), 1.0, (10, 30)),
        random_table(2, (60, 70), 1.0, (-30, -10)),
    ],
    ids=["sparse", "huge", "tiny"],
)
def test_factors_are_the_obvious_ones(name, passes, table):
    expected = obvious_factors(table, [step for step in name.split("-") for _ in range(passes)])
    found = factors(name, table, passes=passes, power_of_two=False)
    np.testing.assert_allclose(np.concatenate(found), np.concatenate(expected), rtol=1e-11)


@pytest.mark.parametrize("name", NAMES)
def test_rounding_gives_the_nearest_power_of_two(name):
    exact = np.concatenate(factors(name, random_table(3), power_of_two=False))
    rounded = np.concatenate(factors(name, random_table(3), power_of_two=True))
    np.testing.assert_array_equal(rounded, 2 ** np.round(np.log2(exact)))


def test_none_leaves_the_matrix_alone():
    assert np.concatenate(factors("none", random_table(4))).tolist() == [1.0] * 29


@pytest.mark.parametrize("name", ["none", *NAMES])
@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (2, 0), (2, 3)])
def test_a_matrix_without_entries_gets_unit_factors(name, shape):
    rows, columns = factors(name, np.zeros(shape))
    assert (rows.tolist(), columns.tolist()) == ([1.0] * shape[0], [1.0] * shape[1])


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("exponents", [(-320, 308), (-150, 150), (149, 150), (-150, -149)])
def test_extreme_entries_stay_finite_and_nonzero(name, exponents):
    for seed in range(10):
        table = random_table(seed, exponents=exponents)
        rows, columns = factors(name, table, passes=20)
        scaled = rows[:, None] * table * columns
        assert np.isfinite(scaled).all()
        np.testing.assert_array_equal(scaled != 0, table != 0)


@pytest.mark.parametrize("name", NAMES)
def test_the_python_method_gives_the_same_factors(name):
    table = random_table(5)
    by_method = REGISTRY.find("scaler", name)().factors(sparse.csr_array(table))
    np.testing.assert_array_equal(np.concatenate(by_method), np.concatenate(factors(name, table)))
