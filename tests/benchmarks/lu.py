"""Replace 100 columns of optimal Netlib bases, with a solve after each: `LU` beside `splu`.

Run as `python tests/benchmarks/lu.py FOLDER [NAME...]`, where FOLDER holds netlib/. Both sides get
their input ready-made: `splu` each whole matrix, and `LU` each column. The time of `LU` includes
its first factorization. The right-hand side is dense.
"""

import sys
import time
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from scipy.stats import gmean

import pivotry

REPLACEMENTS = 100
ROUNDS = 3
TARGET = 0.1
# As in a simplex method, the leaving column is one whose pivot is not small.
PIVOT_SHARE = 0.1


def replacements(model, rng):
    """The optimal basis, and a walk from it: each step's position, column and new matrix."""
    basis = pivotry.solve(model).basis
    columns = sparse.hstack([model.matrix, sparse.eye_array(model.shape[0])], format="csc")
    is_basic = np.concatenate([basis.columns, basis.rows]) == pivotry.BasisStatus.BASIC
    basic = np.flatnonzero(is_basic)
    others = np.flatnonzero(~is_basic & (np.diff(columns.indptr) > 0))
    first = matrix = columns[:, basic]
    steps = []
    for k in rng.integers(len(others), size=REPLACEMENTS):
        column = columns[:, [others[k]]]
        pivots = np.abs(splu(matrix).solve(column.toarray().ravel()))
        j = int(rng.choice(np.flatnonzero(pivots >= PIVOT_SHARE * pivots.max())))
        basic[j], others[k] = others[k], basic[j]
        matrix = columns[:, basic]
        steps.append((j, column, matrix))
    return first, steps


def by_updates(first, steps, b):
    lu = pivotry.LU(first)
    solutions = []
    for j, column, _ in steps:
        lu.replace_column(j, column)
        solutions.append(lu.solve(b))
    return solutions


def by_splu(_first, steps, b):
    return [splu(matrix).solve(b) for _, _, matrix in steps]


def measure(method, first, steps, b):
    """The best processor time, and the worst backward error."""
    times = []
    for _ in range(ROUNDS):
        start = time.process_time()
        solutions = method(first, steps, b)
        times.append(time.process_time() - start)
    errors = [
        np.abs(matrix @ x - b).max() / (abs(matrix) @ np.abs(x)).max()
        for (_, _, matrix), x in zip(steps, solutions, strict=True)
    ]
    return min(times), max(errors)


def main(folder, *names):
    ratios = []
    print(f"{'model':10} {'rows':>6} {'LU ms':>8} {'splu ms':>8} {'ratio':>6}  backward errors")
    for path in sorted(Path(folder, "netlib").glob("*.mps*")):
        name = path.name.partition(".")[0]
        if names and name not in names:
            continue
        rng = np.random.default_rng(0)
        first, steps = replacements(pivotry.read(path), rng)
        b = rng.normal(size=first.shape[0])
        ours, our_error = measure(by_updates, first, steps, b)
        theirs, their_error = measure(by_splu, first, steps, b)
        ratios.append(ours / theirs)
        times = f"{ours * 1000:8.2f} {theirs * 1000:8.2f} {ratios[-1]:6.3f}"
        print(f"{name:10} {len(b):6} {times}  {our_error:.0e} {their_error:.0e}", flush=True)
    print(f"geometric mean of {len(ratios)} ratios: {gmean(ratios):.3f} (target {TARGET})")


if __name__ == "__main__":
    main(*sys.argv[1:])
