"""Kind by kind, a strategy that was called but not followed counts as unused."""

import numpy as np
import pytest

import pivotry
from built_ins import KINDS
from pivotry.testing.models import generate
from pivotry.testing.usage import unused

PLAIN = generate("plain").model
ALWAYS = {"name": "fixed-count", "limit": 1}


def solved(model=PLAIN, basis=None, **keys):
    config = pivotry.Config(**{"presolve": False, "start": "slack"} | keys)
    return config, pivotry.solve(model, config, basis=basis).stats


def unused_kinds(config, stats):
    return [one.kind for one in unused(config, stats, stats.get("scaling_bits"))]


def test_a_plain_solve_uses_every_kind():
    assert unused_kinds(*solved()) == []


def test_a_solve_with_no_engine_uses_none():
    model = pivotry.Model([1], [[1], [1]], row_lower=[2, -np.inf], row_upper=[np.inf, 1])
    assert unused_kinds(*solved(model, presolve=True)) == list(KINDS)


@pytest.mark.parametrize("presolve", [False, True])
def test_a_scaler_that_another_has_replaced(presolve):
    config, stats = solved(scaler="max", presolve=presolve)
    bits = solved(scaler="max")[1]["scaling_bits"]
    assert unused(config, stats, bits) == []
    assert unused(config, solved(scaler="none", presolve=presolve)[1], bits) == [config.scaler]


def test_a_scaler_that_a_remedy_has_followed_with_another():
    config, stats = solved(scaler="max")
    both = stats["scaling_bits"] + solved()[1]["scaling_bits"]
    assert unused(config, stats | {"scaling_bits": both}, stats["scaling_bits"]) == [config.scaler]


def test_a_pivot_search_that_singletons_leave_nothing():
    config, stats = solved(pivotry.Model(-np.ones(9), np.eye(9), row_upper=1))
    assert unused_kinds(config, stats) == ["pivot_search"]


def test_a_pivot_search_that_is_asked_and_finds_no_pivot():
    model = pivotry.Model([1, 1], [[1e-14, 2e-14], [3e-14, 1e-14]], row_upper=1)
    basis = pivotry.Basis([pivotry.BasisStatus.BASIC] * 2, [pivotry.BasisStatus.AT_UPPER] * 2)
    config, stats = solved(model, basis, scaler="none")
    assert stats["pivot_searches"] > 0
    assert "pivot_search" in unused_kinds(config, stats)


def test_an_updater_whose_every_update_is_thrown_away():
    config, stats = solved(refactor=ALWAYS)
    assert stats["updates"] > 0
    assert unused_kinds(config, stats) == ["updater"]


def test_a_policy_that_an_earlier_one_always_forestalls():
    config, stats = solved(refactor=[ALWAYS, "work-clock"])
    assert stats["policy_calls"]["work-clock"] > 0
    assert unused(config, stats, stats["scaling_bits"]) == [config.updater, config.refactor[1]]


@pytest.mark.parametrize("base", [pivotry.Pricing, pivotry.RatioTest])
def test_a_rule_that_is_always_overruled(base):
    rule = type("Rule", (base,), {"choose": lambda self, offered: None})
    config, stats = solved(**{base.kind: rule})
    assert stats[f"{base.kind}_calls"] > 0
    assert unused_kinds(config, stats) == [base.kind]


@pytest.mark.parametrize(("kind", "name"), [("pricing", "devex"), ("ratio_test", "harris")])
def test_a_rule_in_whose_place_the_default_serves(kind, name):
    rule = type(
        "Rule", (getattr(pivotry.Config(**{kind: name}), kind).cls,), {"methods": ("primal",)}
    )
    assert unused_kinds(*solved(**{kind: rule}, method="primal")) == []
    config, stats = solved(**{kind: rule}, method="dual", perturb=False)
    assert stats[f"{kind}_calls"] > 0
    assert unused_kinds(config, stats) == [kind]


def test_a_start_that_gives_up():
    config, stats = solved(start=[{"name": "interior-point", "max_iterations": 2}, "slack"])
    assert stats["start_calls"]["interior-point"] == 1
    assert unused(config, stats, stats["scaling_bits"]) == [config.start[0]]


def test_a_later_start_that_is_not_needed_or_is_abandoned():
    class Back(pivotry.Start):
        def forecast(self, model, spent):
            return 0

        def find(self, model):
            rows, columns = model.shape
            status = pivotry.BasisStatus
            return pivotry.Basis([status.AT_LOWER] * columns, [status.BASIC] * rows)

    for rows, calls in {24: 0, 400: 1}.items():
        config, stats = solved(generate("plain", rows).model, start=["slack", Back])
        assert stats["start_calls"].get("Back", 0) == calls
        assert unused(config, stats, stats["scaling_bits"]) == [config.start[1]]


def test_a_start_that_a_later_one_takes_over_from_has_been_used():
    starts = ["slack", {"name": "interior-point", "patience": 0}]
    config, stats = solved(generate("plain", 150).model, start=starts)
    assert stats["start_used"] == {"interior-point": 1}
    assert unused_kinds(config, stats) == []
