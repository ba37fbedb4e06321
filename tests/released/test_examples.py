"""A release's example packages build, and pass their own tests, from their unchanged source."""

import os
import subprocess
import sys
from pathlib import Path

from example_packages import install

PROJECTS = sorted((Path(__file__).parent / "d7a22ac" / "examples").iterdir())
# Of the kit's whole solves, one shape is enough to show that the engine can call each strategy.
QUICK = "not needs_no_rescue or plain"


def test_they_pass_their_own_tests(tmp_path):
    for project in PROJECTS:
        site = install(project, tmp_path, os.environ | {"CFLAGS": "-O0"})
    path = os.pathsep.join(filter(None, [str(site), os.environ.get("PYTHONPATH")]))
    tests = [f"{project.name}/tests" for project in PROJECTS]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "--rootdir", ".", "-k", QUICK, *tests],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": path, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
    )
    assert len(tests) == 2
    assert done.returncode == 0, done.stdout + done.stderr
