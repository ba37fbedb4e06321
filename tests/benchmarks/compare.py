"""Solve every model in a folder with Pivotry, HiGHS and Clp, in turns, and compare.

    python tests/benchmarks/compare.py FOLDER [--no-presolve] [--peers highs] [--profile FILE.svg]
    python tests/benchmarks/compare.py SLOW --peers ipx clp highs --threads 2 --cut-off 30 \\
        --limit 400

The peers are Clp's dual method, and HiGHS's simplex method (highs) and its interior point method
with crossover (ipx). Each run has a process and one thread to itself. Its time goes from the model
in the solver's memory to the answer, and is the best of several. Time and peak memory are counted
from after the imports, and memory includes the solver's copy of the model. Answers are held against
expected.csv, in the folder or above it, or else against Pivotry's checked verdict. A wrong answer,
a crash or a time-out counts as the time limit. Memory is read from /proc, so this needs Linux.

With --cut-off, once a peer has solved a model, each later one is stopped when it is slower than the
fastest so far, or after the seconds given. Its time is then shown as a lower bound.
"""

import argparse
import csv
import math
import multiprocessing
import os
import re
import signal
import sys
import tempfile
import time
from functools import partial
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
# No peer is cut off sooner, so that a short run still gets its repeats.
LEAST_CUT_OFF = 1.0
STOPPED = "stopped"
TINY = pivotry.Model([-1, -1], [[1, 2], [3, 1]], row_upper=[4, 6])
# Up to this many models, the summary gives the ratio of each.
LISTED_MODELS = 30
PEER_MODULES = {"highs": "highspy", "ipx": "highspy", "clp": "cylp.cy"}


class Run(NamedTuple):
    seconds: float
    iterations: int
    megabytes: float
    right: bool = True
    stopped: bool = False


def in_child(function, *arguments, limit=None):
    """The function's result from a forked process, or None if that dies or runs out of time, or
    STOPPED if its own alarm ends it.
    """
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=lambda: sender.send(function(*arguments)))
    child.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(limit) else None
    except EOFError:
        child.join()
        return STOPPED if child.exitcode == -signal.SIGALRM else None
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


def measure(load, file, presolve, cut_off):
    load({key: np.array(value) for key, value in solvers.arrays_of(TINY).items()}, presolve)()
    Path("/proc/self/clear_refs").write_text("5")
    base, peak, times = megabytes("VmRSS"), None, []
    while len(times) < MAX_REPEATS and sum(times) < REPEAT_SECONDS:
        solve = load(dict(np.load(file)), presolve)
        signal.setitimer(signal.ITIMER_REAL, cut_off or 0)
        start = time.perf_counter()
        answer = solve()
        times.append(time.perf_counter() - start)
        signal.setitimer(signal.ITIMER_REAL, 0)
        peak = peak or megabytes("VmHWM")
        del solve
    return answer, min(times), peak - base


def loaders(options):
    """By name: Pivotry with one thread, with each other number of them, and then the peers."""
    threaded = {f"{n} threads": partial(solvers.load_pivotry, threads=n) for n in options.threads}
    peers = {peer: solvers.LOADERS[peer] for peer in options.peers}
    return {"pivotry": solvers.load_pivotry, **threaded, **peers}


def cut_off_for(solver, runs, options):
    """The seconds after which to stop a solver, or None."""
    others = [peer for peer in options.peers if peer != solver and peer in runs]
    finished = [runs[peer].seconds for peer in others if runs[peer].right]
    if options.cut_off is None or solver not in options.peers[1:] or not finished:
        return None
    return min(max(min(finished), LEAST_CUT_OFF), options.cut_off)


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
            for solver, load in loaders(options).items():
                cut_off = cut_off_for(solver, runs, options)
                arguments = load, file, options.presolve, cut_off
                outcome = in_child(measure, *arguments, limit=options.limit)
                run = Run(options.limit, 0, math.nan, right=False)
                if outcome == STOPPED:
                    run = Run(cut_off, 0, math.nan, right=False, stopped=True)
                elif outcome is not None:
                    answer, seconds, memory = outcome
                    objective = sense * (answer.objective or 0.0) + constant
                    if expected is None and solver == "pivotry":
                        expected = Expected(path, answer.status, objective)
                    if expected is None or agrees(answer.status, objective, expected):
                        run = Run(seconds, answer.iterations, memory)
                runs[solver] = min(runs.get(solver, run), run, key=precedence)
        return runs


def precedence(run):
    """Of a solver's runs, a failure counts first, and then the fastest one that was finished."""
    return run.right or run.stopped, run.stopped, run.seconds


def agrees(status, objective, expected):
    if status != expected.status or status not in ("optimal", "infeasible", "unbounded"):
        return False
    return status != "optimal" or abs(objective - expected.objective) <= expected.tolerance


def shifted_mean(values, shift):
    return math.exp(np.mean(np.log(np.array(values) + shift))) - shift


def cells(run):
    if run.stopped:
        return f"{f'cut off after {run.seconds:.1f} s':>34}"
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
    wins = sum(
        all(runs["pivotry"].seconds <= runs[peer].seconds for peer in peers)
        for runs in table.values()
    )
    print(f"Pivotry is the fastest on {wins} of {len(table)}")


def against_the_fastest(table, ours, peers):
    """Where a peer was cut off before the fastest had finished, the ratio has an upper bound."""
    ratios, bounds = {}, {}
    for name, runs in table.items():
        theirs = [runs[peer] for peer in peers]
        ratios[name] = runs[ours].seconds / min(run.seconds for run in theirs if not run.stopped)
        bounds[name] = runs[ours].seconds / min(run.seconds for run in theirs)
    right = sum(runs[ours].right for runs in table.values())
    worst = max(ratios, key=ratios.get)
    print(f"\n{ours}, right on {right} of {len(table)}, against the fastest peer on each model")
    if len(table) <= LISTED_MODELS:
        print("  " + ", ".join(f"{name} {ratio:.2f}" for name, ratio in ratios.items()))
    print(f"  geometric mean {geometric_mean(ratios.values()):.2f}")
    print(f"  worst: {worst}, {ratios[worst]:.2f}")
    if unsure := [name for name in table if bounds[name] > ratios[name]]:
        print(f"  a peer was cut off before the fastest one's time on {', '.join(unsure)}")
        print(f"  the geometric mean is therefore at most {geometric_mean(bounds.values()):.2f}")
    for peer in ("highs", "ipx"):
        memory = {
            name: runs[ours].megabytes / max(runs[peer].megabytes, 1)
            for name, runs in table.items()
            if peer in peers and runs[peer].right and runs[ours].right
        }
        if memory:
            worst = max(memory, key=memory.get)
            among = f"of the {len(memory)} that both solved"
            print(f"  worst peak memory against {peer}, {among}: {worst}, {memory[worst]:.2f}")


def geometric_mean(values):
    return shifted_mean(list(values), 0.0)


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
    parser.add_argument("--peers", nargs="+", choices=PEER_MODULES, default=["highs", "clp"])
    parser.add_argument("--threads", nargs="+", type=int, default=[], help="besides one thread")
    parser.add_argument("--cut-off", type=float, metavar="SECONDS", help="stop beaten peers")
    parser.add_argument("--rounds", type=int, default=1, help="turns that each solver gets")
    parser.add_argument("--limit", type=float, default=120.0, help="seconds for one run")
    parser.add_argument("--csv", type=Path, help="write every figure here")
    parser.add_argument("--profile", type=Path, help="draw a performance profile here")
    options = parser.parse_args()
    for peer in options.peers:
        __import__(PEER_MODULES[peer])
    # This loads the plugins and BLAS, which counts as importing.
    pivotry.solve(TINY, start="interior-point", presolve=False)

    known, table = expectations(options.folder.resolve()), {}
    heads = [
        f"{solver + ' ms':>10} {'iter':>7} {'us/iter':>8} {'MB':>6}" for solver in loaders(options)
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
    ours = [solver for solver in loaders(options) if solver not in options.peers]
    if options.cut_off is None:
        summarize(table, options.peers)
    for solver in ours:
        against_the_fastest(table, solver, options.peers)
    if options.csv:
        with options.csv.open("w", newline="") as file:
            rows = [(n, solver, *run) for n, runs in table.items() for solver, run in runs.items()]
            csv.writer(file).writerows([("model", "solver", *Run._fields), *rows])
    if options.profile:
        draw_profile(table, options.profile)
    return not all(runs[solver].right for runs in table.values() for solver in ours)


if __name__ == "__main__":
    sys.exit(main())
