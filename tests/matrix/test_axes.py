"""The matrix, as tox itself reads it, holds every combination of the built-ins."""

import configparser
import itertools
import math
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from built_ins import KINDS, names
from combinations import CELL_KINDS, POLICIES, POLICY_LISTS, cells, factor

ROOT = Path(__file__).parents[2]


@pytest.fixture
def cells_run(tmp_path):
    """The cells that each of these environments runs, if it runs any."""

    def ask_tox(environments):
        command = [sys.executable, "-m", "tox", "config", "--colored", "no", "--workdir", tmp_path]
        command += ["-e", ",".join(environments), "-k", "commands"]
        text = subprocess.check_output(command, cwd=ROOT, text=True)
        config = configparser.ConfigParser(interpolation=None)
        config.read_string(text)
        commands = [shlex.split(config[section]["commands"]) for section in config.sections()]
        return [
            cells(word.removeprefix("--cells="))
            for word in itertools.chain(*commands)
            if word.startswith("--cells=")
        ]

    return ask_tox


def test_a_plain_tox_run_holds_each_combination_once(cells_run):
    config = configparser.ConfigParser(interpolation=None)
    config.read(ROOT / "tox.ini", encoding="utf-8")
    [run] = cells_run(config["tox"]["env_list"].split())
    assert all({*cell, "refactor"} == set(KINDS) for cell in run.values())
    assert len(run) == math.prod(len(names(kind)) for kind in CELL_KINDS)
    assert len(run) * len(set(POLICY_LISTS)) >= 51_840


def test_each_strategy_is_a_factor_that_chooses_its_slice(cells_run):
    strategies = [(kind, name) for kind in CELL_KINDS for name in names(kind)]
    slices = cells_run(f"matrix-{factor(name)}" for _, name in strategies)
    whole = cells()
    for (kind, name), run in zip(strategies, slices, strict=True):
        assert run == {key: cell for key, cell in whole.items() if cell[kind] == name}


def test_factors_combine():
    rest = "lower_bound-reid-bland-harris-slack"
    assert list(cells("matrix-slack-reid-harris-max-bland-lower_bound")) == [f"max-{rest}"]
    assert sorted(cells(f"max-none-{rest}")) == [f"max-{rest}", f"none-{rest}"]
    with pytest.raises(ValueError, match="called ried"):
        cells("matrix-ried")


def test_the_lists_hold_every_policy():
    assert set(itertools.chain(*POLICY_LISTS)) == set(POLICIES) == set(names("refactor"))
