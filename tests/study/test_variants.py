import numpy as np
import pytest

import pivotry
from pivotry.strategy.registry import REGISTRY
from pivotry.study.planning.cases import load_cases, shuffled
from pivotry.study.planning.variants import Variant, cross
from study_helpers import random_model, write_models

BASE = pivotry.Config(scaler="max", updater="reid", refactor="work-clock")


def labels(vary, base=BASE):
    return [variant.label for variant in cross(base, vary)]


def test_a_bare_kind_is_every_strategy_with_the_baseline_first():
    found = labels("scaler")
    assert found[0] == "max"
    assert sorted(found) == [cls.name for cls in REGISTRY.classes("scaler")]


def test_a_title_has_the_varied_option_even_at_its_default():
    base = pivotry.Config(refactor="fixed-count")
    usual = base.refactor[0].options["limit"]
    titles = [variant.title for variant in cross(base, f"fixed-count.limit={usual},7")]
    assert titles == [f"refactor=fixed-count(limit={limit})" for limit in (usual, 7)]


def test_kinds_and_options_cross_and_an_option_concerns_only_its_strategy():
    vary = ["fixed-count.limit=5,9", "scaler=none,max", "refactor=fixed-count,work-clock"]
    variants = cross(BASE, vary)
    assert [variant.label for variant in variants] == [
        "max / work-clock",
        "none / fixed-count / limit=5",
        "none / fixed-count / limit=9",
        "none / work-clock",
        "max / fixed-count / limit=5",
        "max / fixed-count / limit=9",
    ]
    assert variants[2].config.to_dict()["refactor"] == [{"name": "fixed-count", "limit": 9}]


def test_separately_changes_one_thing_at_a_time():
    vary = ["scaler=none,max", "refactor=fixed-count", "fixed-count.limit=5,9"]
    variants = cross(BASE, vary, separately=True)
    assert [(one.label, one.title) for one in variants] == [
        ("unchanged", "config in use"),
        ("none", "scaler=none"),
        ("fixed-count / limit=5", "refactor=fixed-count(limit=5)"),
        ("fixed-count / limit=9", "refactor=fixed-count(limit=9)"),
    ]


def test_a_title_names_each_kind_that_varies():
    variants = cross(BASE, ["start=slack+triangular,slack", "ratio-test=harris", "perturb=false"])
    assert [one.title for one in variants] == ["start=slack+triangular", "start=slack"]
    assert [one.title for one in cross(BASE, ["scaler=max,none", "pricing=devex,bland"])[:2]] == [
        "scaler=max / pricing=devex",
        "scaler=max / pricing=bland",
    ]


@pytest.mark.parametrize("kind", ["pricing", "ratio_test", "start"])
def test_the_code_of_a_pivot_rule_or_start_is_in_the_digest(kind):
    def digest(number):
        mine = type("Mine", (pivotry.strategies(kind)[0],), {"name": "mine", "NUMBER": number})
        return Variant("", pivotry.Config(**{kind: mine})).code

    assert digest(1) == digest(1) != digest(2)


def test_policies_combine_and_settings_vary():
    assert labels("refactor=fixed-count+min-diagonal") == ["work-clock", "fixed-count+min-diagonal"]
    assert [one.config.presolve for one in cross(BASE, "presolve=False,true")] == [True, False]


def test_a_listed_strategy_keeps_the_options_of_the_config():
    base = pivotry.Config(refactor={"name": "fixed-count", "limit": 7})
    assert labels("refactor=work-clock,fixed-count", base) == ["fixed-count(limit=7)", "work-clock"]


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ("updator", "cannot vary 'updator'.*updater"),
        ("updater=ried", "unknown updater 'ried'"),
        ("updater=", "no value"),
        ("updater=reid", "nothing to compare"),
        ("method", "give the values"),
        ("seed=1,2", "number of seeds"),
        ("limited.columns=1,2", "not an option of a chosen strategy"),
        ("scaler.passes=0,1", "at least 1"),
        (["scaler", "scaler=max"], "varied twice"),
        ([], "say what to vary"),
        (3, "vary must be"),
    ],
)
def test_a_bad_request_is_named(vary, message):
    with pytest.raises(pivotry.ConfigError, match=message):
        cross(BASE, vary)


def notebook_policy(source, padding=0):
    cell = {"pivotry": pivotry, "__name__": "__main__"}
    exec("\n" * padding + source, cell)
    return Variant("", pivotry.Config(refactor=cell["Mine"])).identity


CELL = """
LIMIT = 10
def enough(n): return n >= LIMIT
class Mine(pivotry.RefactorPolicy):
    factor = 1
    def due(self, stats): return enough(stats.updates * self.factor + 0)
"""


@pytest.mark.parametrize(
    ("old", "new"), [("10", "11"), (">=", ">"), ("= 1\n", "= 2\n"), ("+", "-")]
)
def test_an_edit_makes_another_strategy_and_running_the_cell_again_does_not(old, new):
    assert notebook_policy(CELL) == notebook_policy(CELL, padding=3)
    assert notebook_policy(CELL) != notebook_policy(CELL.replace(old, new))


def test_instances_that_differ_in_an_attribute_are_both_run():
    class Every(pivotry.RefactorPolicy):
        def __init__(self, count):
            self.count = count

    assert labels({"refactor": [Every(3), Every(4), Every(3)]}) == ["Every", "Every #2"]


def test_a_shuffled_model_is_the_same_model_in_another_order():
    model = random_model(0)
    other = shuffled(model, 1)
    assert shuffled(model, 0) is model
    assert not np.array_equal(other.costs, model.costs)
    assert other.matrix.has_sorted_indices
    assert pivotry.solve(other).objective == pytest.approx(pivotry.solve(model).objective)


def test_models_get_names_of_their_own(tmp_path):
    (inner := tmp_path / "inner").mkdir()
    first, second = write_models(tmp_path, 2)
    write_models(inner, 1)
    names = [case.name for case in load_cases([tmp_path, second, inner, random_model(7)])]
    assert names == [first, "m1", str(inner / "m0.mps"), "m7"]
