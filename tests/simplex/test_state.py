"""The basic solution against dense solves."""

import numpy as np
from numpy.testing import assert_allclose

import pivotry
from pivotry_plugins.updaters.forrest_tomlin import ForrestTomlin
from random_models import packing_model


def test_x_and_the_reduced_costs_are_those_of_the_basis(midway):
    parts = midway(0)
    assert_allclose(parts.x, parts.true_x(), atol=1e-10)
    assert_allclose(parts.reduced, parts.true_reduced(), atol=1e-10)


def test_refinement_makes_up_for_inexact_solves(open_engine):
    class Inexact(ForrestTomlin):
        def ftran(self, b, entering=False):
            return super().ftran(b, entering) * (1 + 1e-10)

        def btran(self, b, leaving=-1):
            return super().btran(b, leaving) * (1 + 1e-10)

    def errors():
        return abs(parts.x - parts.true_x()).max(), abs(parts.reduced - parts.true_reduced()).max()

    parts = open_engine(packing_model(0, 20, 40), updater=Inexact)
    assert parts.run("primal") == "optimal"
    assert max(errors()) < 1e-13
    parts.compute()
    assert min(errors()) > 1e-11


def test_a_repair_keeps_the_statuses_true_and_raises_the_threshold(open_engine):
    parts = open_engine(pivotry.Model([1, 2, 3], [[1, 2, 0], [2, 4, 1]], [2, 5], [2, 5]), [0, 1])
    threshold = parts.threshold
    parts.compute()
    assert np.linalg.matrix_rank(parts.matrix[:, parts.basic]) == 2
    assert sorted(parts.basic) == list(np.flatnonzero(parts.status == pivotry.BasisStatus.BASIC))
    assert parts.threshold > threshold
