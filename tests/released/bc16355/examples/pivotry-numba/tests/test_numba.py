"""The kit tests that each strategy is safe to use. One more test shows that it is its method."""

import subprocess
import sys

import numpy as np
import pytest
from pivotry_numba import Rook, SteepestEdge

import pivotry
from pivotry import testing
from pivotry_plugins.pivot_searches.naive import Naive


def random_matrix(rows, columns):
    rng = np.random.default_rng(0)
    return 10 ** rng.uniform(-3, 0, (rows, columns)) * (rng.random((rows, columns)) < 0.2)


class TestRook(testing.PivotSearchConformance):
    strategy = "rook"

    def test_each_pivot_passes_the_threshold_in_its_row_too(self):
        def least_share(base):
            shares = []

            class Watched(base):
                def choose(self, active):
                    i, j = super().choose(active)
                    sizes = abs(active.row_values(i))
                    shares.append(sizes[active.row(i) == j][0] / sizes.max())
                    return i, j

            pivotry.LU(random_matrix(40, 40), scaler="none", pivot_search=Watched)
            return min(shares)

        assert least_share(Rook) >= 0.1 > least_share(Naive)


class TestEtaFile(testing.BasisUpdaterConformance):
    strategy = "eta-file"

    def test_an_update_adds_the_solved_column_as_one_eta(self):
        updater = self.create()
        updater.load(pivotry.Factors.from_triangles(np.eye(3), np.triu(np.ones((3, 3)))))
        column = updater.ftran(np.array([5.0, 2.0, 2.0]), True)
        updater.update(2, column)
        marks, _, start, rows = updater.table
        last = slice(start[marks[1]], start[marks[2]])
        assert (list(rows[last]), list(updater.values[last])) == ([2, 0], [2, 3])
        assert updater.nonzeros == 6 + 2


class TestSteepestEdge(testing.PricingConformance):
    strategy = "numba-steepest-edge"

    def test_the_weights_are_the_squared_norms_of_the_rows_of_the_inverse(self):
        class Watched(SteepestEdge):
            def choose(self, candidates):
                inverse = np.linalg.inv(candidates.matrix.toarray()[:, candidates.basic])
                assert candidates.weights == pytest.approx((inverse**2).sum(1), rel=1e-6)
                return candidates.best

        model = pivotry.Model(np.ones(60), random_matrix(30, 60), row_lower=1)
        assert pivotry.solve(model, pricing=Watched, start="slack", presolve=False).iterations > 10


class TestRookWithTheBuiltIns(testing.EveryCombination):
    strategy = "rook"


class TestEtaFileWithTheBuiltIns(testing.EveryCombination):
    strategy = "eta-file"


class TestSteepestEdgeWithTheBuiltIns(testing.EveryCombination):
    strategy = "numba-steepest-edge"


def test_a_solve_that_uses_none_of_them_does_not_import_numba():
    program = """
import sys, pivotry
pivotry.solve(pivotry.Model([1], [[1]]))
assert "pivotry_numba" in sys.modules and "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True)
