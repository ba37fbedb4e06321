"""`EveryCombination`, collected by pytest as an author's subclass is."""

import itertools

import pytest

import pivotry
from built_ins import KINDS, names
from pivotry.testing import EveryCombination, combinations

FEW = {"scaler": ["max"], "pivot_search": ["suhl"], "start": ["slack"], "refactor": ["fixed-count"]}


def run(**members):
    """All the parts, as pytest would pass them."""
    kit = type("Kit", (EveryCombination,), members)()
    for part in enumerate(itertools.product(*kit._axes()[:2])):
        kit.test_it_solves_with_every_combination(part)


class Largest(pivotry.Pricing):
    methods = ("primal",)

    def choose(self, candidates):
        return candidates.infeasibilities.argmax()


class TestARuleForOneMethod(EveryCombination):
    strategy = Largest
    others = FEW | {"scaler": ["none", {"name": "geometric"}]}


@pytest.mark.parametrize(("kind", "name"), [("updater", "reid"), ("refactor", "min-diagonal")])
def test_it_takes_each_combination_once(kind, name, monkeypatch):
    seen = []

    def record(config, turn):
        seen.append(tuple(KINDS[key].each(getattr(config, key))[0].name for key in KINDS))

    monkeypatch.setattr(combinations, "assert_all_take_part", record)
    run(strategy=name)
    axes = [[name] if key == kind else names(key) for key in KINDS]
    assert sorted(seen) == sorted(itertools.product(*axes))


def test_a_fault_that_needs_one_partner_is_found_and_named():
    class NeedsWeights(pivotry.RatioTest):
        def choose(self, breakpoints):
            return breakpoints.pivots.argmax() if unweighted else breakpoints.ratios.argmin()

    class Unweighted(pivotry.Pricing):
        def start(self, candidates):
            unweighted.append(True)

    unweighted = []
    run(strategy=NeedsWeights, others=FEW | {"pricing": ["devex"]})
    with pytest.raises(AssertionError, match="remedy") as caught:
        run(strategy=NeedsWeights, others=FEW | {"pricing": ["devex", Unweighted]})
    assert "Unweighted" in caught.value.__notes__[0]


@pytest.mark.parametrize("counter", combinations._COUNTERS.values())
def test_a_strategy_that_never_runs_fails(counter, monkeypatch):
    def solve(*arguments, **keys):
        result = pivotry.solve(*arguments, **keys)
        result.stats[counter] = type(result.stats[counter])()
        return result

    monkeypatch.setattr(combinations, "solve", solve)
    with pytest.raises(AssertionError, match="no model made"):
        run(strategy="reid", others=FEW)


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({}, "must set `strategy`"),
        ({"strategy": "ried"}, "no strategy is called 'ried'"),
        ({"strategy": "reid", "others": {"updater": ["reid"]}}, "must be among"),
        ({"strategy": "reid", "others": {"scaler": []}}, "at least one"),
    ],
)
def test_a_wrong_setting_is_named(members, message):
    with pytest.raises(AssertionError, match=message):
        run(**members)


def test_a_name_that_two_kinds_have_needs_its_kind():
    pivotry.register(type("Mine", (Largest,), {"name": "reid"}))
    with pytest.raises(AssertionError, match="set `kind`"):
        run(strategy="reid")
    run(strategy={"name": "reid"}, kind="pricing", others=FEW)
