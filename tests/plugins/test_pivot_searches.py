"""Each search is watched at every step by a subclass that works out what it should have found."""

import numpy as np
import pytest

import pivotry
from pivotry_plugins.pivot_searches.limited import Limited
from pivotry_plugins.pivot_searches.lower_bound import LowerBound
from pivotry_plugins.pivot_searches.naive import Naive
from pivotry_plugins.pivot_searches.suhl import Suhl
from sparse_cases import SEARCHES, square


class Step:
    """The Markowitz counts, infinite where an entry is absent or too small, from the entries."""

    def __init__(self, active, choose):
        matrix = np.zeros((active.size, active.size))
        for j in np.flatnonzero(active.column_counts):
            rows, values = active.column(j)
            matrix[rows, j] = np.abs(values)
        present = matrix != 0
        self.lengths = present.sum(axis=0)
        eligible = present & (matrix >= active.threshold * matrix.max(axis=0))
        counts = np.outer(present.sum(axis=1) - 1, self.lengths - 1)
        self.counts = np.where(eligible, counts, np.inf)
        self.threshold_binds = counts[present].min() < self.counts.min()
        self.lines = [
            line
            for count in range(1, active.remaining + 1)
            for line in [np.s_[:, j] for j in active.columns_with(count)]
            + [np.s_[i, :] for i in active.rows_with(count)]
        ]
        before = active.work
        self.pivot = choose(active)
        self.work = active.work - before
        self.found = self.counts[self.pivot]

    def best_in(self, lines):
        """Whether the pivot lies in these lines, and none of their entries is better."""
        seen = np.full_like(self.counts, np.inf)
        for line in lines:
            seen[line] = self.counts[line]
        return seen[self.pivot] == seen.min() < np.inf


def watch(search, **options):
    steps = []

    class Watched(search):
        def choose(self, active):
            steps.append(Step(active, super().choose))
            return steps[-1].pivot

    for seed in range(6):
        matrix = square(np.random.default_rng(seed), 45, 3 + seed % 3)
        threshold = 0.9 if seed % 2 else 0.1
        pivotry.LU(matrix, pivot_search=Watched(**options), pivot_threshold=threshold)
    assert len(steps) > 80
    assert any(step.threshold_binds for step in steps)
    return steps


@pytest.mark.parametrize("search", [Naive, LowerBound])
def test_a_full_search_finds_a_true_minimum_at_every_step(search):
    assert all(step.found == step.counts.min() for step in watch(search))


def test_naive_looks_at_every_nonzero_and_lower_bound_does_not():
    naive = watch(Naive)
    assert not Naive.uses_count_lists
    assert all(step.work >= step.lengths.sum() for step in naive)
    assert sum(step.work for step in watch(LowerBound)) < 0.6 * sum(step.work for step in naive)


@pytest.mark.parametrize("k", [1, 2, 5])
def test_limited_takes_the_best_of_the_k_shortest_columns(k):
    steps = watch(Limited, columns=k)
    for step in steps:
        columns = [line for line in step.lines if line[0] == np.s_[:]][:k]
        lengths = [step.lengths[j] for _, j in columns]
        assert lengths == sorted(step.lengths[step.lengths > 0])[:k]
        assert step.best_in(columns)
        assert step.work <= sum(10 + 3 * length for length in lengths)
    assert any(step.found > step.counts.min() for step in steps)


@pytest.mark.parametrize("k", [1, 2, 4])
def test_suhl_takes_the_best_of_the_k_shortest_lines(k):
    steps = watch(Suhl, lines=k, dense_finish=1.0)
    for step in steps:
        # A row may have no acceptable entry, and the search goes on until it has a pivot.
        first = next(n for n, line in enumerate(step.lines) if step.counts[line].min() < np.inf)
        assert step.best_in(step.lines[: max(k, first + 1)])
    assert any(step.found > step.counts.min() for step in steps)


def test_suhl_with_no_limit_is_lower_bound():
    unlimited = watch(Suhl, lines=1000, dense_finish=1.0)
    assert [step.pivot for step in unlimited] == [step.pivot for step in watch(LowerBound)]


@pytest.mark.parametrize("search", SEARCHES)
def test_only_suhl_leaves_a_full_matrix_to_the_dense_finish(search):
    matrix = np.random.default_rng(0).uniform(1, 2, (30, 30))
    searches = pivotry.LU(matrix, pivot_search=search).stats["pivot_searches"]
    assert searches == (0 if search == "suhl" else 30)
