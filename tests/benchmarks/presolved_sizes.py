"""What is left of each model after our presolve and after HiGHS's, and the CPU time that each took.

python tests/benchmarks/presolved_sizes.py FOLDER... [--cache FILE]
"""

import argparse
import json
import statistics
import sys
import time
from pathlib import Path

import pivotry
from pivotry.model.problem import Problem
from pivotry.presolve.presolve import presolve

sys.path.insert(0, str(Path(__file__).parents[1]))
from presolve_oracle import load

MEASURES = ("rows", "columns", "nonzeros", "ms")


def by_pivotry(problem):
    start = time.process_time()
    reduction = presolve(problem)
    seconds = time.process_time() - start
    matrix = reduction.problem.matrix if reduction else problem.matrix
    return [*matrix.shape, len(matrix.value), 1000 * seconds]


def by_highs(problem):
    highs = load(problem, threads=1)
    start = time.process_time()
    highs.presolve()
    seconds = time.process_time() - start
    left = highs.getPresolvedLp()
    return [left.num_row_, left.num_col_, len(left.a_matrix_.value_), 1000 * seconds]


def compare(folder, known):
    """Print a line for each model. `known` holds HiGHS's figures, and gains the missing ones."""
    paths = sorted(path for path in folder.iterdir() if {".mps", ".lp"} & set(path.suffixes))
    if not paths:
        raise SystemExit(f"no models in {folder}")
    print(f"{folder.name:28}{'given':>7}" + "".join(f"{name:>9}{'HiGHS':>8}" for name in MEASURES))
    ratios = []
    for path in paths:
        problem = Problem.from_model(pivotry.read(path))
        key = f"{folder.name}/{path.name}"
        if key not in known:
            known[key] = by_highs(problem)
        pairs = list(zip(by_pivotry(problem), known[key], strict=True))
        ratios.append([(ours + 1) / (theirs + 1) for ours, theirs in pairs])
        figures = "".join(f"{ours:9.0f}{theirs:8.0f}" for ours, theirs in pairs)
        print(f"{path.name.split('.')[0]:28.28}{problem.matrix.shape[0]:7}{figures}", flush=True)
    means = map(statistics.geometric_mean, zip(*ratios, strict=True))
    print(f"{'ours over HiGHS, mean':35}" + "".join(f"{mean:17.2f}" for mean in means))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--cache", type=Path, help="a JSON file that keeps HiGHS's figures")
    arguments = parser.parse_args()
    cache = arguments.cache
    known = json.loads(cache.read_text()) if cache and cache.exists() else {}
    for folder in arguments.folders:
        compare(folder, known)
        if cache:
            cache.write_text(json.dumps(known))


if __name__ == "__main__":
    main()
