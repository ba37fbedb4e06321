"""The compiler that OTHER_CC names makes a build that is right, and takes the usual pivots."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.compiler

ROOT = Path(__file__).parents[1]
COMPILER = os.environ.get("OTHER_CC", "clang")


def run(*command, **variables):
    environment = os.environ | variables
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_its_build_solves_as_the_installed_one_does(tmp_path):
    """Fully optimized, since that is where compilers differ."""
    lib = tmp_path / "lib"
    folders = ["--build-lib", lib, "--build-temp", tmp_path / "objects"]
    run(sys.executable, "setup.py", "-q", "build", *folders, CC=COMPILER)

    # A compiler leaves its version in what it makes.
    version = run(COMPILER, "-dumpfullversion", "-dumpversion").strip()
    where = "import pivotry.memory as module; print(module.__file__)"
    module = Path(run(sys.executable, "-c", where, PYTHONPATH=str(lib)).strip())
    assert module.is_relative_to(lib)
    assert version.encode() in module.read_bytes()

    solve = [sys.executable, "tests/fingerprints.py"]
    other, usual = run(*solve, PYTHONPATH=str(lib)).splitlines(), run(*solve).splitlines()
    assert other == usual != []
    print(f"{run(COMPILER, '--version').splitlines()[0]}: {len(other)} solves agree")
