"""`EveryCombination`, collected by pytest as an author's subclass is."""

import itertools
from functools import partial
from typing import ClassVar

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

    def record(config, turn, excused):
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


class GivesUp(pivotry.Start):
    def find(self, model):
        return None


class NeverUpdates(pivotry.Config(updater="reid").updater.cls):
    def update(self, position, column):
        return False


class NoCandidate(pivotry.Pricing):
    def choose(self, candidates):
        return None


class NoStep(pivotry.RatioTest):
    def choose(self, breakpoints):
        return None


ALWAYS = {"name": "fixed-count", "limit": 1}
ONE = FEW | {"updater": ["reid"], "pricing": ["devex"], "ratio_test": ["harris"]}


def run_with(kind, strategy, **others):
    others = {key: value for key, value in (ONE | others).items() if key != kind}
    run(strategy=strategy, kind=kind, others=others)


@pytest.mark.parametrize(
    ("kind", "strategy", "others", "message"),
    [
        ("start", GivesUp, {}, "no solve used an answer of .*GivesUp"),
        (
            "pricing",
            "devex",
            {"start": [{"name": "interior-point", "max_iterations": 2}]},
            "no solve used an answer of .*interior-point.*, with",
        ),
        ("updater", NeverUpdates, {}, "no solve used an answer of .*NeverUpdates.*, with"),
        ("updater", "reid", {"refactor": [ALWAYS]}, "no solve used an answer of 'reid', with"),
        ("refactor", "fixed-count", {"updater": [NeverUpdates]}, "answer of 'fixed-count', with"),
        ("pricing", NoCandidate, {}, "remedy"),
        ("ratio_test", NoStep, {}, "remedy"),
    ],
)
def test_a_strategy_whose_answers_are_not_used_fails(kind, strategy, others, message):
    with pytest.raises(AssertionError, match=message):
        run_with(kind, strategy, **others)


def test_a_scaler_whose_factors_are_discarded_fails(monkeypatch):
    monkeypatch.setattr(combinations, "solve", partial(pivotry.solve, scaler="geometric"))
    with pytest.raises(AssertionError, match="the scaler's factors were not used"):
        run_with("scaler", "max")


def test_a_pivot_search_that_finds_no_pivot_fails(monkeypatch):
    def solve(*arguments, **keys):
        result = pivotry.solve(*arguments, **keys)
        result.stats["repaired_columns"] = result.stats["pivot_searches"]
        return result

    monkeypatch.setattr(combinations, "solve", solve)
    with pytest.raises(AssertionError, match="no solve used an answer of 'suhl', with"):
        run_with("pivot_search", "suhl")


def test_a_policy_may_ask_after_every_update_or_never():
    run_with("refactor", ALWAYS)
    run_with("refactor", {"name": "fixed-count", "limit": 10_000})


def test_a_start_may_leave_nothing_to_do_where_it_succeeds():
    run_with("start", "interior-point")


def test_the_built_in_interior_point_start_crosses_over_and_leaves_pivots(monkeypatch):
    def solve(*arguments, **keys):
        results.append(pivotry.solve(*arguments, **keys))
        return results[-1]

    results = []
    monkeypatch.setattr(combinations, "solve", solve)
    run_with("pricing", "devex", start=["interior-point"])
    assert 0 < results[-1].stats["iterations_by_phase"]["crossover"] < results[-1].iterations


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


class TestWithAPolicyThatThrowsEveryUpdateAway(EveryCombination):
    strategy = "dantzig"
    others: ClassVar = {
        "scaler": ["none"],
        "pivot_search": ["suhl"],
        "refactor": [{"name": "fixed-count", "limit": 1}],
        "start": ["slack"],
    }
