"""A slice of the stress benchmark: numerically hard families against the rational oracle."""

from collections import Counter

import pytest

from benchmarks.stress import grade_pivotry
from disguises import DISGUISES, disguise
from fresh_models import FRESH_FAMILIES
from stress_models import FAMILIES

# Beside the first seeds, those on which rounding error hides a violation from every residual.
HIDDEN = {"big_m": [23, 1065, 1087], "parallel": [48, 49], "shortfall": [19, 150, 1156]}
WAYS = [{}, {"method": "dual", "presolve": False}, {"method": "primal", "presolve": False}]


def grades(family, seeds, name="plain", ways=WAYS, **keys):
    found = (
        grade_pivotry(*disguise(name, family, seed), **way, **keys)
        for seed in seeds
        for way in ways
    )
    return Counter(grade for one in found for grade in one.values())


@pytest.mark.parametrize("family", FAMILIES)
def test_every_answer_is_right(family):
    assert set(grades(family, [*range(15), *HIDDEN.get(family, [])])) == {"right"}


@pytest.mark.parametrize("name", [name for name in DISGUISES if name != "plain"])
@pytest.mark.parametrize("family", FAMILIES)
def test_every_answer_is_right_in_disguise(family, name):
    seeds = [*range(4), *HIDDEN.get(family, [])[:2]]
    assert set(grades(family, seeds, name, WAYS[:1], probe=name == "dual")) == {"right"}


@pytest.mark.usefixtures("no_rationals")
@pytest.mark.parametrize("family", FAMILIES)
def test_refinement_alone_settles_most_and_owns_up_to_the_rest(family):
    answers = (grade_pivotry(*disguise("plain", family, s), **w) for s in range(15) for w in WAYS)
    found = Counter(one["answers"] for one in answers)
    assert found["wrong verdict"] == found["wrong objective"] == 0
    # The later families were made to defeat floating point, whatever the solver.
    assert family in FRESH_FAMILIES or found["right"] >= 0.6 * found.total()
