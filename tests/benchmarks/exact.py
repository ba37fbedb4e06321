"""Time `pivotry.solve(model, exact=True)` beside `glpsol --xcheck` on the Netlib models.

    python tests/benchmarks/exact.py FOLDER [NAME...] [--skip NAME...] [--limit SECONDS] [--cpu]

Both read the same uncompressed file, solve it in floating point and then in rationals, and all of
that is timed. Pivotry also checks its proof. Starting a process is counted for neither: Pivotry
runs in this one, and the time of `glpsol --version` is taken off glpsol's. A run of glpsol that
reaches the limit counts as the limit. Short runs are repeated in turn, and the best is taken.
"""

import argparse
import gzip
import math
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).parents[1]))

import pivotry
from public_models import read_expected

REPEATS = 3
SHORT_SECONDS = 1.0


class Row(NamedTuple):
    ours: float
    theirs: float
    right: bool
    remark: str = ""

    def show(self, name):
        times = f"{self.ours:10.4f}{self.theirs:10.4f}{self.theirs / self.ours:8.2f}"
        print(
            f"{name:12}{times}  {'' if self.right else 'WRONG '}{self.remark}".rstrip(), flush=True
        )


def cpu_seconds():
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def timed(clock, function, *arguments):
    start = clock()
    result = function(*arguments)
    return clock() - start, result


def by_pivotry(path):
    return pivotry.solve(pivotry.read(path), exact=True)


def by_glpsol(arguments, limit=None):
    """What it prints, or None at the limit."""
    try:
        return subprocess.run(["glpsol", *arguments], capture_output=True, timeout=limit).stdout
    except subprocess.TimeoutExpired:
        return None


def is_right(case, result):
    """The list holds the double nearest to the optimum, plus the constant in floating point."""
    if result.status != case.status or result.exact is None or not result.check.holds:
        return False
    constant = result.model.constant
    return float(result.exact.objective - Fraction(repr(constant))) + constant == case.objective


def compare(case, path, clock, limit, start_up):
    ours = theirs = math.inf
    for repeat in range(REPEATS):
        if not repeat or ours < SHORT_SECONDS:
            seconds, result = timed(clock, by_pivotry, path)
            ours = min(ours, seconds)
        if not repeat or theirs < min(SHORT_SECONDS, limit):
            seconds, output = timed(clock, by_glpsol, ["--mps", path, "--xcheck"], limit)
            theirs = min(theirs, limit if output is None else seconds - start_up)
    if output is not None and b"glp_exact" not in output:
        raise SystemExit(f"glpsol failed on {case.name}:\n{output.decode()}")
    remark = ""
    if output is None:
        remark = "glpsol reached the limit"
    elif b"OPTIMAL" not in output.partition(b"glp_exact")[2]:
        remark = "glpsol found no optimum"
    return Row(ours, theirs, is_right(case, result), remark)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="holds expected.csv and netlib/")
    parser.add_argument("names", nargs="*", help="only these models")
    parser.add_argument("--skip", nargs="+", default=[], metavar="NAME")
    parser.add_argument("--limit", type=float, default=120.0, help="for glpsol, in seconds")
    parser.add_argument("--cpu", action="store_true", help="CPU time, for a busy machine")
    options = parser.parse_args()
    if shutil.which("glpsol") is None:
        parser.error("glpsol is not installed; Debian has it in glpk-utils")
    cases = {
        case.path.name.split(".")[0]: case
        for case in read_expected(options.folder)
        if case.path.parent.name == "netlib"
    }
    if unknown := {*options.names, *options.skip} - cases.keys():
        parser.error(f"no such model: {', '.join(sorted(unknown))}")
    clock = cpu_seconds if options.cpu else time.perf_counter
    start_up = min(timed(clock, by_glpsol, ["--version"])[0] for _ in range(10))
    pivotry.solve(pivotry.Model([1], [[1]], 1), exact=True)  # Imports what is loaded lazily.

    print(f"{'model':12}{'pivotry':>10}{'glpsol':>10}{'ratio':>8}")
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.mps")
        for name in (name for name in options.names or cases if name not in options.skip):
            source = cases[name].path
            data = source.read_bytes()
            path.write_bytes(gzip.decompress(data) if source.suffix == ".gz" else data)
            rows.append(compare(cases[name], path, clock, options.limit, start_up))
            rows[-1].show(name)

    ours, theirs, right, _ = zip(*rows, strict=True)
    Row(statistics.geometric_mean(ours), statistics.geometric_mean(theirs), True).show("geometric")
    wins = sum(row.ours < row.theirs for row in rows)
    print(f"Of {len(rows)} models, Pivotry is right on {sum(right)} and faster on {wins}.")
    print(f"Its longest time is {max(ours):.1f} s.")
    return not all(right)


if __name__ == "__main__":
    sys.exit(main())
