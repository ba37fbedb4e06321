"""A row in the table of kinds, with its hook, is all that everything around the engine needs."""

import inspect
import json
import os
import pickle
import shutil
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

import pivotry
from pivotry.strategy import hookspecs
from pivotry.strategy.kinds import KINDS

ROW = """
    Kind(key="warm_up", noun="warm-up", base="WarmUp", hook="pivotry_warm_ups",
         help="How to warm up.", default=["gentle"], presets={"paper": ["brisk"]}),
)

KINDS ="""
SPEC = "@_hookspec\ndef pivotry_warm_ups(): ...\n"
PLUGIN = '''
import pivotry
from pivotry.strategy.base import Strategy

class WarmUp(Strategy):
    kind = "warm_up"

class Gentle(WarmUp):
    """Slowly."""
    name = "gentle"

class Brisk(WarmUp):
    """Quickly."""
    name = "brisk"
    laps = pivotry.Option(1, "How many.")

@pivotry.hookimpl
def pivotry_warm_ups():
    return [Gentle, Brisk]
'''
PROGRAM = """
import json, pickle, sys
from click.testing import CliRunner
import pivotry
from pivotry import study, testing
from pivotry.cli import main
from warm_ups import Gentle

def run(line):
    return CliRunner().invoke(main, line, catch_exceptions=False).stdout

def digest(laps):
    loose = type("Loose", (Gentle,), {"name": "loose", "LAPS": laps})
    return study.Variant("", pivotry.Config(warm_up=loose)).code

class Kit(testing.WarmUpConformance):
    strategy = "brisk"

study.Study.write_report = lambda self: None
model = pivotry.Model([1], [[1]], 2)
pivotry.write(model, "model.lp")
line = "solve model.lp --json --warm-up gentle,brisk --set brisk.laps=3"
listing = json.loads(run("plugins --json"))
print(json.dumps({
    "default": pivotry.Config().to_dict()["warm_up"],
    "preset": [one.name for one in pivotry.Config(preset="paper").create().warm_up],
    "old pickle": pickle.loads(sys.stdin.buffer.read()).to_dict()["warm_up"],
    "flag": json.loads(run(line))["strategies"]["warm_up"],
    "help": "How to warm up." in run("solve --help"),
    "heading": "Warm-up (--warm-up)" in run("plugins"),
    "listing": {one["name"]: one["default"] for one in listing["warm_up"]},
    "axis": {row["variant"]: row["ok"] for row in study.run(model, "warm-up", "out", seeds=1).rows},
    "digests": len({digest(1), digest(1), digest(2)}),
    "kit": Kit().solve(model).strategies["warm_up"],
}))
"""


def test_each_row_has_its_base_class():
    assert {key: getattr(pivotry, kind.base).kind for key, kind in KINDS.items()} == {
        key: key for key in KINDS
    }


def test_the_hook_specs_are_those_of_the_table():
    specs = {name: one for name, one in vars(hookspecs).items() if hasattr(one, "pivotry_spec")}
    assert list(specs) == [kind.hook for kind in KINDS.values()]
    for key, kind in KINDS.items():
        spec, classes = specs[kind.hook], Iterable[type[getattr(pivotry, kind.base)]]
        signature = inspect.signature(spec, locals=vars(pivotry), eval_str=True)
        assert signature == inspect.Signature(return_annotation=classes)
        assert f"`{kind.base}`" in spec.__doc__
        assert f"`{key}`" in spec.__doc__


def test_a_new_row_reaches_everything(install_plugin, tmp_path):
    install_plugin("warm-ups", PLUGIN)
    site = tmp_path / "site"
    table = shutil.copytree(Path(pivotry.__file__).parent, site / "pivotry") / "strategy/kinds.py"
    table.write_text(table.read_text().replace("\n)\n\nKINDS =", ROW))
    specs = table.with_name("hookspecs.py")
    specs.write_text(specs.read_text() + SPEC)
    path = os.pathsep.join(filter(None, [str(site), os.environ.get("PYTHONPATH")]))
    printed = subprocess.check_output(
        [sys.executable, "-c", PROGRAM],
        input=pickle.dumps(pivotry.Config()),
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": path},
    )
    assert json.loads(printed) == {
        "default": [{"name": "gentle"}],
        "preset": ["brisk"],
        "old pickle": [{"name": "gentle"}],
        "flag": [{"name": "gentle"}, {"name": "brisk", "laps": 3}],
        "help": True,
        "heading": True,
        "listing": {"brisk": False, "gentle": True},
        "axis": {"gentle": True, "brisk": True},
        "digests": 2,
        "kit": [{"name": "brisk", "laps": 1}],
    }
