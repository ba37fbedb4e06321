"""The kit tests that each strategy is safe to use. One more test shows that it is its method."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import sparse

import pivotry
from pivotry import testing


class TestCurtisReid(testing.ScalerConformance):
    strategy = "curtis-reid"

    def test_it_finds_the_least_squares_factors(self):
        logs = np.random.default_rng(0).uniform(-20, 20, (5, 7))
        rows, columns = self.create().factors(sparse.csc_array(2**logs))
        # For a full matrix the solution is known: take off the mean of each row and column.
        best = logs - logs.mean(0) - logs.mean(1)[:, None] + logs.mean()
        assert np.log2(rows[:, None] * 2**logs * columns) == pytest.approx(best, abs=1)


class TestLeastFill(testing.PivotSearchConformance):
    strategy = "least-fill"

    def test_it_finds_an_order_with_no_fill(self):
        # Two full blocks, joined through row and column 0. That is the pivot with the lowest
        # Markowitz count, and it would fill in.
        matrix = np.zeros((9, 9))
        matrix[1:5, 1:5] = matrix[5:, 5:] = matrix[0, [1, 5]] = matrix[[1, 5], 0] = 1
        matrix += 20 * np.eye(9)
        search = {"name": "least-fill", "columns": 9}
        lu = pivotry.LU(matrix, scaler="none", pivot_search=search, pivot_threshold=0.5)
        assert lu.stats["factor_nonzeros"] == np.count_nonzero(matrix)


class TestProductForm(testing.BasisUpdaterConformance):
    strategy = "product-form"

    def test_an_update_adds_the_solved_column_and_leaves_u_alone(self):
        updater, upper = self.create(), np.triu(np.ones((3, 3)))
        updater.load(pivotry.Factors.from_triangles(np.eye(3), upper))
        updater.update(0, updater.ftran(np.array([5.0, 2.0, 2.0]), True))
        assert updater.nonzeros == 6 + 2
        assert (updater.factors.upper.toarray() == upper).all()


class TestAverageWork(testing.RefactorPolicyConformance):
    strategy = "average-work"

    def test_it_asks_one_look_after_the_lowest_average(self):
        # The average is 1600 / k + k, which is lowest at k = 40.
        policy = self.create()
        policy.start(pivotry.FactorStats())
        run = (
            pivotry.FactorStats(updates=k, factor_work=1600, solve_work=k * k) for k in range(99)
        )
        assert next(stats.updates for stats in run if policy.due(stats)) == 50


class TestNested(testing.PricingConformance):
    strategy = "nested"

    def test_it_passes_over_new_candidates_until_the_old_ones_are_gone(self):
        rule = self.create()
        rule.start(SimpleNamespace(ranges=np.ones(4)))
        rounds = [[3, 2, 1, 0], [0, 1, 2, 9], [0, 0, 0, 9]]
        seen = [
            SimpleNamespace(infeasibilities=np.array(r), variables=np.arange(4)) for r in rounds
        ]
        assert [rule.choose(candidates) for candidates in seen] == [0, 2, 3]
