"""What a strategy in plain Python costs, in CPU seconds, best of several interleaved runs.

python tests/benchmarks/python_plugins.py FOLDER

The example packages are built and installed in a scratch folder. Their policy runs against its
compiled twin, on the same pivots. The other three are methods of their own, and run once each
against the defaults, so their figures hold the method's cost as well as Python's.
"""

import argparse
import runpy
import statistics
import sys
import tempfile
import time
from pathlib import Path

import pivotry

MOST_OVERHEAD = 0.05
TWINS = [{"refactor": "average-work-compiled"}, {"refactor": "average-work"}]
OTHERS = {"scaler": "curtis-reid", "pivot_search": "least-fill", "updater": "product-form"}
# Short solves are repeated until they have taken this long together.
LEAST_SECONDS = 0.1


def best_times(model, configs, rounds, least_seconds=LEAST_SECONDS):
    """Each config's best time and its result. The order turns round, so that drift evens out."""
    best, results = [float("inf")] * len(configs), [None] * len(configs)
    order, done, began = list(range(len(configs))), 0, time.process_time()
    while done < rounds or time.process_time() - began < least_seconds:
        for k in order:
            start = time.process_time()
            results[k] = pivotry.solve(model, configs[k])
            best[k] = min(best[k], time.process_time() - start)
        order.reverse()
        done += 1
    return best, results


def pivots(result):
    return result.status, result.iterations, result.objective, result.stats.get("solve_work")


def summarize(title, pairs):
    """Print and return the ratio of the totals and the geometric mean of the ratios."""
    before, after = (sum(times) for times in zip(*pairs, strict=True))
    mean = statistics.geometric_mean(new / old for old, new in pairs)
    print(f"{title:20}{len(pairs):7}{before:10.3f}{after:10.3f}{after / before:9.3f}{mean:9.3f}")
    return after / before, mean


def measure(paths, rounds, limit):
    twins = [pivotry.Config(**keys) for keys in TWINS]
    others = [pivotry.Config(**{kind: name}, time_limit=limit) for kind, name in OTHERS.items()]
    for config in others:  # Their first solve imports SciPy.
        pivotry.solve(pivotry.Model([1], [[1]]), config, presolve=False)
    pairs = {name: [] for name in ["average-work", *OTHERS.values()]}
    print(f"{'model':14}{'compiled':>10}" + "".join(f"{name:>14}" for name in pairs))
    for path in paths:
        model = pivotry.read(path)
        (compiled, python), results = best_times(model, twins, rounds)
        if pivots(results[0]) != pivots(results[1]):
            sys.exit(f"the twins took different pivots on {path.name}")
        pairs["average-work"].append((compiled, python))
        line = f"{path.name.split('.')[0]:14}{compiled:10.4f}{python / compiled:13.3f}x"
        if limit:
            (default, *times), (_, *results) = best_times(model, [pivotry.Config(), *others], 1)
            for name, seconds, result in zip(OTHERS.values(), times, results, strict=True):
                finished = result.status.is_verdict
                pairs[name] += [(default, seconds)] * finished
                line += f"{seconds / default:13.1f}x" if finished else f"{result.status:>14}"
        print(line, flush=True)
    print(f"\n{'':20}{'models':>7}{'compiled':>10}{'Python':>10}{'total':>9}{'geomean':>9}")
    return {name: summarize(name, times) for name, times in pairs.items() if times}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rounds", type=int, default=3, help="least runs of each twin")
    parser.add_argument(
        "--time-limit", type=float, default=60, help="for the other three; 0 leaves them out"
    )
    arguments = parser.parse_args()
    paths = sorted(
        path for path in arguments.folder.iterdir() if {".mps", ".lp"} & {*path.suffixes}
    )
    if not paths:
        parser.error(f"there are no models in {arguments.folder}")
    packages = runpy.run_path(str(Path(__file__).parents[1] / "example_packages.py"))
    with tempfile.TemporaryDirectory() as scratch:
        for name in ("pivotry-extras", "pivotry-compiled"):
            site = packages["install"](packages["EXAMPLES"] / name, Path(scratch))
        sys.path.insert(0, str(site))
        ratios = measure(paths, arguments.rounds, arguments.time_limit)
    overhead = max(ratios["average-work"]) - 1
    print(f"\nThe Python policy adds {overhead:.1%}; the target is at most {MOST_OVERHEAD:.0%}.")
    sys.exit(int(overhead > MOST_OVERHEAD))


if __name__ == "__main__":
    main()
