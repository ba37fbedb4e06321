"""Each pricing rule in the primal method, against its definition on a dense tableau."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pivotry
from random_models import disguised, medium_model, packing_model


def priced(parts):
    return (parts.status != pivotry.BasisStatus.BASIC) & (parts.lower < parts.upper)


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
    parts = open_engine(disguised(model, 0, spread=0.5), pricing="devex")
    dense, true_cost, merits = DenseDevex(parts), parts.cost.copy(), []

    def compare(entering, leaving):
        if merits:
            assert merits[-1][entering] == pytest.approx(merits[-1].max(), rel=1e-6)
        if entering != leaving:
            dense.pivot(entering, leaving)
        if dense.misses > 3:
            dense.restart()
        assert_allclose(parts.primal_weight[priced(parts)], dense.weight[priced(parts)], rtol=1e-6)
        assert (parts.reference == dense.reference).all()
        merits.append(dense.merits(true_cost))

    assert parts.run("primal", each=compare) == "optimal"
    assert dense.restarts >= least_restarts
    assert merits[-1].max() < parts.tolerance**2


@pytest.mark.parametrize(
    ("cold", "primal", "exact"),
    [(True, "cold", True), (False, "always", True), (False, "cold", False), (True, "never", False)],
)
def test_steepest_edge_weights_are_the_squared_lengths_of_the_edges(
    open_engine, cold, primal, exact
):
    rule = {"name": "steepest-edge", "primal": primal}
    parts, agree = open_engine(medium_model(3), cold=cold, factorize_every=25, pricing=rule), []

    def compare(entering, leaving):
        lengths = 1 + (parts.tableau() ** 2).sum(axis=0)
        agree.append(np.allclose(parts.primal_weight[priced(parts)], lengths[priced(parts)], 1e-6))

    parts.run("primal", 30, compare)
    assert agree == 30 * [exact]


@pytest.mark.parametrize("name", ["dantzig", "bland"])
def test_dantzig_takes_the_largest_reduced_cost_and_bland_the_first(open_engine, name):
    parts, expected = open_engine(packing_model(4, 60, 150), pricing=name), []

    def compare(entering, leaving):
        assert not expected or entering == expected[-1]
        wrong = -parts.move * parts.true_reduced()
        expected.append(np.argmax(wrong if name == "dantzig" else wrong > parts.tolerance))

    parts.run("primal", 40, compare)
    assert len(expected) == 40
