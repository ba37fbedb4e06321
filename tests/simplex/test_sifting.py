"""Sifting must shorten the pivot rows of a wide model, and never change its answer."""

import numpy as np
import pytest
import scipy.sparse

import pivotry
from random_models import oracle


def partitioning(seed, rows=60, columns=3000, demand=1.0):
    rng = np.random.default_rng(seed)
    matrix = scipy.sparse.csc_array((rng.random((rows, columns)) < 0.1).astype(float))
    costs = matrix.sum(axis=0) * rng.uniform(1, 3, columns)
    return pivotry.Model(costs, matrix, demand, demand)


@pytest.fixture
def sifter(open_engine):
    def make(model, sifts=True):
        return open_engine(model, cold=True, tighten=sifts, factorize_every=10)

    return make


@pytest.mark.parametrize("seed", range(3))
def test_pivot_rows_take_less_work_and_the_optimum_is_the_same(sifter, seed):
    model, work = partitioning(seed), []
    for parts in sifter(model), sifter(model, False):
        assert (parts.run("dual"), parts.objective) == pytest.approx(oracle(model))
        work.append(parts.engine.counters.read()["pivot_row_work"] / parts.engine.iterations)
    assert work[0] < 0.7 * work[1]


def is_asleep(parts):
    return (parts.move != 0) & (abs(parts.reduced - parts.true_reduced()) > 1e-6)


def test_a_column_that_turns_attractive_in_its_sleep_is_brought_in_by_the_dual_method(sifter):
    """Lowering a sleeper's working cost stands for a drift that the sieve did not foresee."""
    parts, spoiled, worst = sifter(partitioning(0)), [], []

    def spoil(entering, leaving):
        if parts.phase == "dual phase 2":
            worst.append((-parts.move * parts.true_reduced()).max())
        if not spoiled and is_asleep(parts).any():
            spoiled.append(is_asleep(parts).argmax())
            parts.cost[spoiled[0]] -= parts.true_reduced()[spoiled[0]] + 5

    assert parts.run("dual", each=spoil) == "optimal"
    assert max(worst) > 1
    assert worst[-1] < 1e-6


def test_a_run_that_is_cut_short_leaves_no_column_asleep(sifter):
    model = partitioning(0)
    parts = sifter(model)
    assert parts.run("dual", 75) == "iteration_limit"
    assert is_asleep(parts).sum() > 1000
    assert (parts.run("primal"), parts.objective) == pytest.approx(oracle(model))


def test_a_row_that_only_a_sleeper_can_meet_is_no_proof_of_infeasibility(sifter):
    """The last row asks for so little that it is chosen late, and its one column is dear."""
    plain = partitioning(0)
    matrix = scipy.sparse.block_diag([plain.matrix, [[1.0]]])
    demand = np.append(plain.row_lower, 1e-4)
    model = pivotry.Model(np.append(plain.costs, 1e3), matrix, demand, demand)
    parts = sifter(model)
    assert (parts.run("dual"), parts.objective) == pytest.approx(oracle(model))
