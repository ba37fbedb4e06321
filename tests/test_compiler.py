"""Other compilers than the one at hand accept the source, and their builds take the same pivots."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
COMPILER = os.environ.get("OTHER_CC", "clang")
FAULTS = {
    "implicit-function-declaration": "int f(void) { return g(); }",
    "implicit-int": "static x = 1;",
    "incompatible-pointer-types": "int *f(double *x) { return x; }",
    "int-conversion": "int *f(long x) { return x; }",
    "return-(type|mismatch)": "int f(void) { return; }",
}


def run(*command, **variables):
    environment = os.environ | variables
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.skipif(not shutil.which("cc"), reason="needs GCC or Clang")
@pytest.mark.parametrize("warning", FAULTS)
def test_a_strict_build_refuses_what_newer_compilers_do(warning, monkeypatch):
    def flags(strict):
        monkeypatch.setenv("PIVOTRY_STRICT", strict)
        return runpy.run_path(str(ROOT / "setup.py"))["flags"]("unix")[0]

    command = ["cc", *flags("1"), "-fsyntax-only", "-x", "c", "-"]
    done = subprocess.run(command, input=FAULTS[warning], capture_output=True, text=True)
    assert done.returncode != 0
    assert re.search(warning, done.stderr)
    assert not [flag for flag in flags("") if flag.startswith("-Werror")]


@pytest.mark.compiler
def test_a_build_by_the_other_compiler_solves_as_the_installed_one_does(tmp_path):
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
