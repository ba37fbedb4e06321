"""A slice of the stress benchmark: numerically hard families against the rational oracle."""

from collections import Counter
from functools import cache

import pytest

from benchmarks.stress import grade_pivotry
from rational_oracle import solve_rationally
from stress_models import FAMILIES, stress_model

# Beside the first seeds, those on which rounding error hides a violation from every residual.
HIDDEN = {"big_m": [23, 1065, 1087], "parallel": [48, 49], "shortfall": [19, 150, 1156]}
WAYS = [{}, {"method": "dual", "presolve": False}, {"method": "primal", "presolve": False}]


@cache
def case(family, seed):
    model = stress_model(family, seed)
    return model, solve_rationally(model)


def grades(family, seeds):
    return Counter(grade_pivotry(*case(family, seed), **way) for seed in seeds for way in WAYS)


@pytest.mark.parametrize("family", FAMILIES)
def test_every_answer_is_right(family):
    assert set(grades(family, [*range(15), *HIDDEN.get(family, [])])) == {"right"}


@pytest.mark.usefixtures("no_rationals")
@pytest.mark.parametrize("family", FAMILIES)
def test_refinement_alone_settles_most_and_owns_up_to_the_rest(family):
    found = grades(family, range(15))
    assert found["wrong verdict"] == found["wrong objective"] == 0
    assert found["right"] >= 0.6 * found.total()
