"""A release's example packages build, and pass their own tests, from their unchanged source."""

import os
import subprocess
import sys
from importlib.util import find_spec

import pytest

from example_packages import install

# Of the kit's whole solves, one shape is enough to show that the engine can call each strategy.
# Of its thousands of combinations, a part is enough to show that the class runs.
QUICK = "(not needs_no_rescue or plain) and (not BuiltIns or arithmetic+limited or arithmetic+reid)"


def test_they_pass_their_own_tests(release, tmp_path):
    projects = sorted((release / "examples").iterdir())
    for project in projects:
        site = install(project, tmp_path, os.environ | {"CFLAGS": "-O0"})
    path = os.pathsep.join(filter(None, [str(site), os.environ.get("PYTHONPATH")]))
    runnable = [one for one in projects if one.name != "pivotry-numba" or find_spec("numba")]
    tests = [f"{project.name}/tests" for project in runnable]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-v", "--rootdir", ".", "-k", QUICK, *tests],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": path, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert all(folder in done.stdout for folder in tests)
    if runnable != projects:
        pytest.skip("Numba is not installed")
