"""The matrix, as tox itself reads it, holds every combination of the built-ins."""

import configparser
import itertools
import shlex
import subprocess
import sys
from pathlib import Path

from built_ins import names
from combinations import CELL_KINDS, POLICIES, POLICY_LISTS, strategies_of

ROOT = Path(__file__).parents[2]


def test_a_plain_tox_run_holds_each_triple_once(tmp_path):
    def tox(*arguments):
        command = [sys.executable, "-m", "tox", *arguments, "--workdir", tmp_path]
        return subprocess.check_output(command, cwd=ROOT, text=True, env={"NO_COLOR": "1"})

    config = configparser.ConfigParser(interpolation=None)
    config.read_string(tox("config", "-k", "commands"))
    cells = []
    for environment in tox("list", "-d", "--no-desc").split():
        words = shlex.split(config[f"testenv:{environment}"]["commands"])
        if "--cell" in words:
            cells.append(tuple(strategies_of(words[words.index("--cell") + 1]).values()))
    assert sorted(cells) == sorted(itertools.product(*map(names, CELL_KINDS)))
    assert len(cells) * len(set(POLICY_LISTS)) >= 1440


def test_the_lists_hold_every_policy():
    assert set(itertools.chain(*POLICY_LISTS)) == set(POLICIES) == set(names("refactor"))
