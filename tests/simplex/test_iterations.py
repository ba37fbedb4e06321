"""Ceilings on iterations, which a part that is still right but no longer helps would break."""

import numpy as np
import pytest
import scipy.sparse

import pivotry
from random_models import medium_model, packing_model


def packing(seed):
    return packing_model(seed, 200, 400)


def covering(seed):
    """Unit costs and entries: dual degenerate, and the primal method needs its phase 1."""
    matrix = packing_model(seed, 150, 400).matrix != 0
    return pivotry.Model(np.ones(400), matrix.astype(float), row_lower=1)


def boxed(seed):
    """Few rows and narrow boxes, where long steps pay."""
    rng = np.random.default_rng(seed)
    matrix = rng.uniform(0, 1, (15, 500))
    activity = matrix @ rng.random(500)
    return pivotry.Model(rng.normal(size=500), matrix, activity, activity, 0, 1)


def assignment(seed):
    eye, ones = scipy.sparse.eye_array(40), np.ones((1, 40))
    matrix = scipy.sparse.vstack([scipy.sparse.kron(eye, ones), scipy.sparse.kron(ones, eye)])
    return pivotry.Model(np.random.default_rng(seed).integers(0, 5, 1600), matrix, 1, 1)


# For eight seeds together, about 15% above what is needed.
CEILINGS = {
    packing: {"dual": 4500, "primal": 5000},
    covering: {"dual": 4600, "primal": 4400},
    boxed: {"dual": 380, "primal": 8400},
    assignment: {"dual": 420, "primal": 1800},
    medium_model: {"dual": 870, "primal": 950},
}


@pytest.mark.parametrize("method", ["dual", "primal"])
@pytest.mark.parametrize("family", CEILINGS)
def test_a_family_of_models_takes_no_more_iterations_than_it_should(family, method):
    results = [pivotry.solve(family(seed), method=method, presolve=False) for seed in range(8)]
    assert {result.status for result in results} == {"optimal"}
    assert sum(result.iterations for result in results) <= CEILINGS[family][method]
