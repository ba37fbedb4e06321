"""Devex against the same method on a dense tableau."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pivotry
from random_models import disguised, medium_model, packing_model


class DenseDevex:
    """Follows an engine from the slack basis, one iteration at a time."""

    def __init__(self, parts):
        self.parts = parts
        self.basic, self.tableau = parts.basic, parts.tableau()
        self.restarts = -1
        self.restart()

    def restart(self):
        self.weight = np.ones(self.tableau.shape[1])
        self.reference = ~np.isin(np.arange(len(self.weight)), self.basic)
        self.misses = 0
        self.restarts += 1

    def pivot(self, entering, leaving):
        column = self.tableau[:, entering]
        row = self.tableau[list(self.basic).index(leaving)]
        exact = max(self.reference[entering] + self.reference[self.basic] @ column**2, 1)
        self.misses += self.weight[entering] > 9 * exact
        self.weight = np.maximum(self.weight, (row / row[entering]) ** 2 * exact)
        self.weight[leaving] = max(exact / row[entering] ** 2, 1)
        self.basic, self.tableau = self.parts.basic, self.parts.tableau()

    def merits(self, true_cost):
        """From the costs of phase 1 while any variable is infeasible."""
        parts = self.parts
        cost = np.zeros_like(true_cost)
        cost[parts.basic] = np.sign(parts.excess()) * (abs(parts.excess()) > parts.tolerance)
        cost = cost if cost.any() else true_cost
        reduced = cost - cost[self.basic] @ self.tableau
        improves = (parts.move * reduced < 0) | (parts.status == pivotry.BasisStatus.FREE)
        return improves * reduced**2 / self.weight


@pytest.mark.parametrize(
    ("model", "least_restarts"),
    [(packing_model(1, 60, 150, per_column=8), 1), (medium_model(3), 0)],
    ids=["phase 2", "both phases"],
)
def test_weights_restarts_and_choices_are_those_of_a_dense_devex(
    open_engine, model, least_restarts
):
    parts = open_engine(disguised(model, 0, spread=0.5))
    dense, true_cost, merits = DenseDevex(parts), parts.cost.copy(), []

    def compare(entering, leaving):
        if merits:
            assert merits[-1][entering] == pytest.approx(merits[-1].max(), rel=1e-6)
        if entering != leaving:
            dense.pivot(entering, leaving)
        priced = (parts.status != pivotry.BasisStatus.BASIC) & (parts.lower < parts.upper)
        assert_allclose(parts.devex_weight[priced], dense.weight[priced], rtol=1e-6)
        assert (parts.reference == dense.reference).all()
        if dense.misses > 3:
            dense.restart()
        merits.append(dense.merits(true_cost))

    assert parts.run("primal", each=compare) == "optimal"
    assert dense.restarts >= least_restarts
    assert merits[-1].max() < parts.tolerance**2
