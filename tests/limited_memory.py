"""Scripts that run in a process of their own, with little address space beyond what it has."""

import os
import subprocess
import sys
import textwrap
from contextlib import contextmanager


@contextmanager
def spare(megabytes):
    import resource

    with open("/proc/self/statm") as file:
        used = int(file.read().split()[0]) * resource.getpagesize()
    before = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (used + megabytes * 2**20, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, before)


def run(script, *arguments, **variables):
    """The finished process. The timeout only ends one that spins."""
    import pytest

    if sys.platform != "linux":
        pytest.skip("needs an address space limit")
    start = f"import sys; sys.path.append({os.path.dirname(__file__)!r})\n"
    start += "import pivotry; from limited_memory import spare\n"
    command = [sys.executable, "-c", start + textwrap.dedent(script), *map(str, arguments)]
    env = os.environ | variables
    return subprocess.run(command, capture_output=True, text=True, env=env, timeout=300)


def lines_of(script, *arguments, **variables):
    done = run(script, *arguments, **variables)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.splitlines()
