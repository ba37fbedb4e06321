"""Installing a plugin's package for real, into a folder that goes on the path."""

import shutil
import subprocess
import sys
from pathlib import Path

EXAMPLES = Path(__file__).parents[1] / "docs" / "examples"


def install(project, scratch, environment=None):
    """Build against the Pivotry at hand, with no index. Returns the folder installed into."""
    # From a copy, as pip builds inside the project.
    source, site = shutil.copytree(project, scratch / project.name), scratch / "site"
    options = ["--no-build-isolation", "--no-deps", "--no-index", "--target", site]
    command = [sys.executable, "-m", "pip", "install", "-q", *options, source]
    done = subprocess.run(command, cwd=scratch, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"could not install {project}:\n{done.stdout}{done.stderr}")
    return site
