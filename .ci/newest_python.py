"""Print the path of the newest CPython installed, or nothing if none is newer than this one."""

import os
import re
import subprocess
import sys
from pathlib import Path

# Free-threaded builds and previews are left out, as the dependencies seldom have wheels for them.
QUESTION = """
import sys, sysconfig
if sys.implementation.name == "cpython" and sys.version_info.releaselevel == "final":
    if not sysconfig.get_config_var("Py_GIL_DISABLED"):
        print(*sys.version_info[:3])
"""


def candidates() -> set[Path]:
    """Those on the path, and those that pyenv and uv keep out of it."""
    pyenv = Path(os.environ.get("PYENV_ROOT", "~/.pyenv"), "versions")
    uv = Path(os.environ.get("UV_PYTHON_INSTALL_DIR", "~/.local/share/uv/python"))
    folders = [Path(folder) for folder in os.get_exec_path()]
    folders += [folder for root in (pyenv, uv) for folder in root.expanduser().glob("*/bin")]
    return {
        path.resolve()
        for folder in folders
        for path in folder.glob("python3.*")
        if re.fullmatch(r"python3\.\d+", path.name) and os.access(path, os.X_OK)
    }


def version(python: Path) -> tuple[int, ...]:
    """Empty for one that is left out or does not run, such as an inactive shim of pyenv's."""
    answer = subprocess.run([python, "-c", QUESTION], capture_output=True, text=True)
    return tuple(map(int, answer.stdout.split()))


if __name__ == "__main__":
    newest, python = max(((version(path), path) for path in candidates()), default=((), None))
    if newest[:2] > sys.version_info[:2]:
        print(python)
