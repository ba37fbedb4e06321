"""Solve every model in a folder with Pivotry, HiGHS and Clp, in turns, and compare.

    python tests/benchmarks/compare.py FOLDER [--no-presolve] [--peers highs] [--profile FILE.svg]

Each run has a process and one thread to itself. Its time goes from the model in the solver's
memory to the answer, and is the best of several. Peak memory is counted from after the imports,
and includes the solver's copy of the model. Answers are held against expected.csv, in the folder
or above it, or else against Pivotry's checked verdict. A wrong answer, a crash or a time-out counts
as the time limit. Memory is read from /proc, so this needs Linux.
"""

import argparse
import csv
import math
import multiprocessing
import os
import re
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.path.insert(0, str(Path(__file__).parents[1]))

import numpy as np
import solvers

import pivotry
from public_models import Expected, read_expected

SHIFT = 0.010
# Within its process a run is repeated, each time on a fresh copy, until it has taken this long.
REPEAT_SECONDS = 0.15
MAX_REPEATS = 7


class Run(NamedTuple):
    seconds: float
    iterations: int
    megabytes: float
    right: bool = True


def in_child(function, *arguments, limit=None):
    """The function's result from a forked process, or None if that dies or runs out of time."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=lambda: sender.send(function(*arguments)))
    child.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(limit) else None
    except EOFError:
        return None
    finally:
        child.kill()
        child.join()


def megabytes(field):
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def convert(path, target):
    """Reading is done in a child, so that it leaves no free memory for the solvers to inherit."""
    try:
        model = pivotry.read(path)
    except pivotry.PivotryError as error:
        return print(f"skipped: {error}", file=sys.stderr)
    np.savez(target, **solvers.arrays_of(model))
    return (-1.0 if model.maximize else 1.0), model.constant


def measure(solver, file, presolve):
    load = solvers.LOADERS[solver]
    tiny = pivotry.Model([-1, -1], [[1, 2], [3, 1]], row_upper=[4, 6])
    load({key: np.array(value) for key, value in solvers.arrays_of(tiny).items()}, presolve)()
    Path("/proc/self/clear_refs").write_text("5")
    base, peak, times = megabytes("VmRSS"), None, []
    while len(times) < MAX_REPEATS and sum(times) < REPEAT_SECONDS:
        solve = load(dict(np.load(file)), presolve)
        start = time.perf_counter()
        answer = solve()
        times.append(time.perf_counter() - start)
        peak = peak or megabytes("VmHWM")
        del solve
    return answer, min(times), peak - base


def expectations(folder):
    for place in (folder, folder.parent):
        if (place / "expected.csv").exists():
            return {case.path.resolve(): case for case in read_expected(place)}
    return {}


def run_model(path, expected, options):
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "model.npz")
        if (form := in_child(convert, path, file)) is None:
            return None
        sense, constant = form
        runs = {}
        for _ in range(options.rounds):
            for solver in ["pivotry", *options.peers]:
                outcome = in_child(measure, solver, file, options.presolve, limit=options.limit)
                run = Run(options.limit, 0, math.nan, right=False)
                if outcome is not None:
                    answer, seconds, memory = outcome
                    objective = sense * (answer.objective or 0.0) + constant
                    if expected is None and solver == "pivotry":
                        expected = Expected(path, answer.status, objective)
                    if expected is None or agrees(answer.status, objective, expected):
                        run = Run(seconds, answer.iterations, memory)
                best = runs.setdefault(solver, run)
                if best.right and (not run.right or run.seconds < best.seconds):
                    runs[solver] = run
        return runs


def agrees(status, objective, expected):
    if status != expected.status or status not in ("optimal", "infeasible", "unbounded"):
        return False
    return status != "optimal" or abs(objective - expected.objective) <= expected.tolerance


def shifted_mean(values, shift):
    return math.exp(np.mean(np.log(np.array(values) + shift))) - shift


def cells(run):
    if not run.right:
        return f"{'wrong or out of time':>34}"
    each = 1e6 * run.seconds / max(run.iterations, 1)
    return f"{1e3 * run.seconds:10.2f} {run.iterations:7d} {each:8.1f} {run.megabytes:6.1f}"


def summarize(table, peers):
    def column(solver, field):
        return [getattr(runs[solver], field) for runs in table.values()]

    print(
        f"\n{'':10}{'right':>8}{'mean ms':>10}{'total s':>10}{'iterations':>12}   Pivotry's ratios"
    )
    figures = {}
    for solver in ["pivotry", *peers]:
        seconds = column(solver, "seconds")
        iterations = shifted_mean(column(solver, "iterations"), 1)
        figures[solver] = mean, total, _ = shifted_mean(seconds, SHIFT), sum(seconds), iterations
        ratios = [ours / its for ours, its in zip(figures["pivotry"], figures[solver], strict=True)]
        print(
            f"{solver:10}{sum(column(solver, 'right')):>4}/{len(table):<3}{1e3 * mean:10.2f}"
            f"{total:10.2f}{iterations:12.1f}   " + "  ".join(f"{ratio:.2f}" for ratio in ratios)
        )
    solved = [runs for runs in table.values() if all(run.right for run in runs.values())]
    for peer in peers if 0 < len(solved) < len(table) else ():
        ours, its = ([runs[solver].seconds for runs in solved] for solver in ("pivotry", peer))
        mean, total = shifted_mean(ours, SHIFT) / shifted_mean(its, SHIFT), sum(ours) / sum(its)
        print(f"against {peer} on the {len(solved)} that all got right: {mean:.2f}  {total:.2f}")
    for word, pick in (("slower", max), ("faster", min)):
        ratios = {
            name: runs["pivotry"].seconds / pick(runs[peer].seconds for peer in peers)
            for name, runs in table.items()
            if runs["pivotry"].seconds > 0.1
        }
        if ratios:
            name = max(ratios, key=ratios.get)
            print(f"worst over 0.1 s against the {word} peer: {name}, {ratios[name]:.2f}")
    wins = sum(min(runs, key=lambda s: runs[s].seconds) == "pivotry" for runs in table.values())
    print(f"Pivotry is the fastest on {wins} of {len(table)}")
    if "highs" in peers:
        memory = {
            n: r["pivotry"].megabytes / max(r["highs"].megabytes, 1) for n, r in table.items()
        }
        name = max(memory, key=memory.get)
        print(f"worst peak memory against HiGHS: {name}, {memory[name]:.2f}")


def draw_profile(table, path):
    """Dolan and More's profile: the share of models solved within a factor of the fastest."""
    import matplotlib.pyplot as plt

    figure, axes = plt.subplots(figsize=(5, 3.2), layout="constrained")
    for solver in next(iter(table.values())):
        ratios = sorted(
            runs[solver].seconds / min(run.seconds for run in runs.values())
            for runs in table.values()
            if runs[solver].right
        )
        shares = np.arange(len(ratios) + 1) / len(table)
        axes.step([1, *ratios, 1e9], [*shares, shares[-1]], where="post", label=solver)
    axes.set(xscale="log", xlim=(1, 16), ylim=(0, 1.02), ylabel="share of models")
    axes.set_xlabel("time over the fastest solver's")
    axes.set_xticks([1, 2, 4, 8, 16], ["1", "2", "4", "8", "16"])
    axes.minorticks_off()
    axes.legend(loc="lower right")
    plt.rcParams["svg.fonttype"] = "none"
    figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--no-presolve", dest="presolve", action="store_false")
    parser.add_argument("--peers", nargs="+", choices=["highs", "clp"], default=["highs", "clp"])
    parser.add_argument("--rounds", type=int, default=1, help="turns that each solver gets")
    parser.add_argument("--limit", type=float, default=120.0, help="seconds for one run")
    parser.add_argument("--csv", type=Path, help="write every figure here")
    parser.add_argument("--profile", type=Path, help="draw a performance profile here")
    options = parser.parse_args()
    for peer in options.peers:
        __import__({"highs": "highspy", "clp": "cylp.cy"}[peer])
    pivotry.Config()  # Loads the plugins, which counts as importing.

    known, table = expectations(options.folder.resolve()), {}
    heads = [
        f"{solver + ' ms':>10} {'iter':>7} {'us/iter':>8} {'MB':>6}"
        for solver in ["pivotry", *options.peers]
    ]
    print(f"{'model':28}", " |".join(heads))
    for path in sorted(options.folder.iterdir()):
        if {".mps", ".lp"} & {suffix.lower() for suffix in path.suffixes}:
            name = re.sub(r"\.(gz|bz2|xz)$", "", path.name).removesuffix(".mps")
            if runs := run_model(path, known.get(path.resolve()), options):
                table[name] = runs
                print(f"{name[:28]:28}", " |".join(map(cells, runs.values())), flush=True)
    if not table:
        parser.error(f"no models in {options.folder}")
    summarize(table, options.peers)
    if options.csv:
        with options.csv.open("w", newline="") as file:
            rows = [(n, solver, *run) for n, runs in table.items() for solver, run in runs.items()]
            csv.writer(file).writerows([("model", "solver", *Run._fields), *rows])
    if options.profile:
        draw_profile(table, options.profile)
    return not all(runs["pivotry"].right for runs in table.values())


if __name__ == "__main__":
    sys.exit(main())
