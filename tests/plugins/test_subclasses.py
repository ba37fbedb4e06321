"""A subclass of any built-in has its overrides called."""

import importlib
import re
from collections import Counter
from pathlib import Path

import pytest

import pivotry
from built_ins import ALL, built_ins
from pivotry.testing.models import generate
from pivotry_plugins.refactor_policies.fixed_count import FixedCount

CASE = generate("plain")
METHODS = {
    "scaler": ["factors"],
    "pivot_search": ["choose"],
    "updater": ["load", "ftran", "btran", "update", "diagonal_range"],
    "refactor": ["start", "due"],
    "pricing": ["start", "choose", "update"],
    "ratio_test": ["choose"],
    "start": ["find"],
}


def solve(strategy, kind):
    keys = {"refactor": [{"name": "fixed-count", "limit": 20}, "min-diagonal"], kind: strategy}
    result = pivotry.solve(CASE.model, presolve=False, **keys)
    CASE.assert_answered_by(result)
    return result


def pivots(result):
    return [result.stats[key] for key in ("scaling_bits", "pivot_searches", "factorizations")]


@pytest.mark.parametrize("how", ["class", "own __init__", "instance", "set on the instance"])
@pytest.mark.parametrize(
    ("base", "method"), [(base, method) for base in ALL for method in METHODS[base.kind]]
)
def test_an_override_is_called(base, method, how):
    calls = Counter()

    def override(self, *arguments):
        calls[method] += 1
        return getattr(base, method)(self, *arguments)

    def init(self):
        if how == "set on the instance":
            setattr(self, method, override.__get__(self))

    members = {method: override} if how != "set on the instance" else {}
    child = type("Child", (base,), members if how == "class" else {**members, "__init__": init})
    solve(child() if how == "instance" else child, base.kind)
    assert calls[method] > 0


@pytest.mark.parametrize("base", ALL)
def test_an_init_that_calls_no_other_keeps_the_options(base):
    child = type("Child", (base,), {"__init__": lambda self: None})
    assert pivots(solve(child, base.kind)) == pivots(solve(base, base.kind))


def test_an_option_set_in_init_reaches_the_compiled_base():
    class Child(pivotry.Config(refactor="fixed-count").refactor[0].cls):
        def __init__(self):
            super().__init__()
            self.limit = 3

    expected = solve({"name": "fixed-count", "limit": 3}, "refactor")
    assert pivots(solve(Child, "refactor")) == pivots(expected)


@pytest.mark.parametrize("base", built_ins("pivot_search"))
def test_a_search_gets_the_lists_that_its_compiled_code_walks(base):
    child = type("Child", (base,), {"uses_count_lists": False})
    assert pivots(solve(child, base.kind)) == pivots(solve(base, base.kind))

    class Delegating(pivotry.PivotSearch):
        uses_count_lists = False
        choose = base().choose

    assert solve(Delegating, base.kind).stats["pivot_searches"] > 0


@pytest.mark.parametrize("base", ALL)
def test_a_built_in_is_where_the_guide_says(base):
    page = (Path(__file__).parents[2] / "docs" / "plugins.md").read_text(encoding="utf-8")
    folder = re.search(rf"`{base.kind}` \| `(pivotry_plugins\.\w+)`", page)[1]
    module = importlib.import_module(f"{folder}.{base.name.replace('-', '_')}")
    title = "NoScaling" if base.name == "none" else base.name.title().replace("-", "")
    assert getattr(module, title) is base
    assert base in pivotry.strategies(base.kind)


def test_a_subclass_has_the_options_of_its_base_and_may_change_their_defaults():
    @pivotry.register
    class Hasty(FixedCount):
        name = "hasty"
        limit = pivotry.Option(3, "Updates between factorizations.", minimum=1)

    for mine, limit in [("hasty", 3), ({"name": "hasty", "limit": 9}, 9)]:
        expected = solve({"name": "fixed-count", "limit": limit}, "refactor")
        assert pivots(solve(mine, "refactor")) == pivots(expected)
