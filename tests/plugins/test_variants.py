"""Every built-in strategy solves real models, and is in the manual as it is in the registry."""

import re
import tomllib
from collections import Counter
from pathlib import Path

import pytest

import pivotry
from pivotry.strategy.option import defaults_of
from public_models import public
from variant_configs import built_ins, configs, is_right

# Among them degenerate, badly scaled, dense, wide and nearly singular ones.
QUICK = ["agg", "bandm", "boeing1", "degen2", "fit1d", "israel", "perold", "pilot4", "stair"]
MANUAL = Path(__file__).parents[2] / "docs" / "strategies.md"


def test_there_are_31_variants():
    kinds = Counter(cls.kind for cls in built_ins())
    factors = {"scaler": 5, "pivot_search": 4, "updater": 3, "refactor": 9}
    assert kinds == factors | {"pricing": 4, "ratio_test": 3, "start": 3}
    assert len({cls.__module__ for cls in built_ins()}) == len(configs()) - 1 == 31


@pytest.mark.parametrize("case", public("netlib", names=QUICK))
def test_each_variant_solves_netlib(case):
    model = pivotry.read(case.path)
    results = {name: pivotry.solve(model, **config) for name, config in configs().items()}
    assert [name for name, result in results.items() if not is_right(result, case)] == []
    for cls in built_ins():
        ran = results[cls.name].strategies[cls.kind]
        assert (ran[-1] if isinstance(ran, list) else ran)["name"] == cls.name


def test_the_manual_lists_every_strategy_with_its_options_and_defaults():
    rows = re.findall(r"^\| `([a-z-]+)` \|.*\|(.*)\|$", MANUAL.read_text("utf-8"), re.MULTILINE)
    listed = [
        (name, tomllib.loads("\n".join(re.findall(r"`(\w+ = \S+)`", cell)))) for name, cell in rows
    ]
    assert sorted(listed) == sorted((cls.name, defaults_of(cls)) for cls in built_ins())
