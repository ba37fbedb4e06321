"""Time `Solver` beside highspy and `linprog` beside SciPy, in CPU seconds, best of three.

python tests/benchmarks/interop.py FOLDER     re-solves use the Netlib models in FOLDER/netlib

Each pair of runs must agree on every objective, or the benchmark stops.
"""

import argparse
import statistics
import sys
import time
from pathlib import Path

import highspy
import numpy as np
import scipy.optimize

import pivotry

sys.path.insert(0, str(Path(__file__).parents[1]))
from highs_models import load_into_highs

REPEATS = 3
RESOLVES = 100
MODELS = (
    *("afiro", "adlittle", "share2b", "sc205", "israel", "bandm", "scfxm2"),
    *("ship08s", "degen2", "stocfor2", "25fv47", "bnl2", "80bau3b"),
)
ITEM_COUNTS = (10, 30, 100)
ROLL = 1000


def compare(label, ours, theirs, *arguments):
    """Both take the arguments, get ready, and return the function to time."""
    best, answers = [np.inf, np.inf], [None, None]
    for _ in range(REPEATS):
        for side, prepare in enumerate((ours, theirs)):
            work = prepare(*arguments)
            start = time.process_time()
            answers[side] = work()
            best[side] = min(best[side], time.process_time() - start)
    np.testing.assert_allclose(*np.array(answers, float), rtol=1e-6, atol=1e-6, err_msg=label)
    print(f"{label:32}{best[0]:10.4f}{best[1]:10.4f}{best[0] / best[1]:7.2f}", flush=True)
    return best[0] / best[1]


def highs_objective(highs):
    highs.run()
    optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue() if optimal else None


def branches(model):
    """Each step cuts off a column's optimal value, as branching does, and undoes the last cut."""
    result = pivotry.solve(model)
    lower, upper = model.column_lower, model.column_upper
    inside = np.flatnonzero((result.x > lower + 1e-6) & np.isfinite(lower))
    steps, undo = [], []
    for j in np.random.default_rng(0).choice(inside, RESOLVES).tolist():
        steps.append([*undo, (j, lower[j], lower[j] + 0.8 * (result.x[j] - lower[j]))])
        undo = [(j, lower[j], upper[j])]
    return steps


def resolves_by_pivotry(model, steps):
    solver = pivotry.Solver(model)
    solver.solve()

    def step(changes):
        for change in changes:
            solver.set_column_bounds(*change)
        return solver.solve().objective

    return lambda: [step(changes) for changes in steps]


def resolves_by_highs(model, steps):
    highs = load_into_highs(model)
    highs.run()

    def step(changes):
        for change in changes:
            highs.changeColBounds(*change)
        return highs_objective(highs)

    return lambda: [step(changes) for changes in steps]


def best_pattern(widths, prices):
    """The most valuable way to cut one roll, by dynamic programming."""
    value, last = np.zeros(ROLL + 1), np.full(ROLL + 1, -1)
    for room in range(widths.min(), ROLL + 1):
        offers = np.where(widths <= room, value[np.maximum(room - widths, 0)] + prices, 0.0)
        last[room] = offers.argmax()
        value[room] = offers[last[room]]
    pattern, room = np.zeros(len(widths)), ROLL
    while value[room] > 0:
        pattern[last[room]] += 1
        room -= widths[last[room]]
    return pattern


def cutting_stock(items):
    """The first master problem, and the columns that pricing adds to it.

    Both solvers get these same columns, so that neither is timed on the knapsack.
    """
    rng = np.random.default_rng(items)
    widths = rng.choice(np.arange(50, 500), items, replace=False)
    model = pivotry.Model(1.0, np.diag(ROLL // widths), row_lower=rng.integers(10, 100, items))
    solver, patterns = pivotry.Solver(model), []
    while True:
        prices = solver.solve().duals
        pattern = best_pattern(widths, prices)
        if prices @ pattern <= 1 + 1e-6:
            return model, patterns
        patterns.append(pattern)
        solver.add_columns(1.0, pattern)


def columns_by_pivotry(model, patterns):
    def work():
        solver = pivotry.Solver(model)
        answers = [solver.solve().duals @ model.row_lower]
        for pattern in patterns:
            solver.add_columns(1.0, pattern)
            answers.append(solver.solve().duals @ model.row_lower)
        return answers

    return work


def columns_by_highs(model, patterns):
    def dual_objective(highs):
        highs.run()
        return np.array(highs.getSolution().row_dual) @ model.row_lower

    def work():
        highs = load_into_highs(model)
        answers = [dual_objective(highs)]
        for pattern in patterns:
            rows = pattern.nonzero()[0].astype(np.int32)
            highs.addCol(1.0, 0.0, np.inf, len(rows), rows, pattern[rows])
            answers.append(dual_objective(highs))
        return answers

    return work


def small_programs(count=1000):
    """Feasible and bounded, with eight inequalities and two equations in ten variables."""
    rng = np.random.default_rng(0)
    for _ in range(count):
        matrix, x = rng.normal(size=(10, 10)), rng.random(10)
        rhs = matrix @ x
        yield rng.normal(size=10), matrix[:8], rhs[:8] + rng.random(8), matrix[8:], rhs[8:], (0, 10)


def through(linprog):
    return lambda programs: lambda: [linprog(*program).fun for program in programs]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder = folder / "netlib" if (folder / "netlib").is_dir() else folder
    paths = [path for name in MODELS for path in folder.glob(f"{name}.*")]
    if not paths:
        raise SystemExit(f"no Netlib models in {folder}")

    print(f"{f'{RESOLVES} re-solves':32}{'pivotry':>10}{'highspy':>10}{'ratio':>7}")
    ratios = []
    for path in paths:
        model = pivotry.read(path)
        sides = resolves_by_pivotry, resolves_by_highs
        ratios.append(compare(path.name, *sides, model, branches(model)))
    print(f"{'geometric mean':52}{statistics.geometric_mean(ratios):7.2f}")

    print(f"\n{'column generation':32}{'pivotry':>10}{'highspy':>10}{'ratio':>7}")
    for items in ITEM_COUNTS:
        model, patterns = cutting_stock(items)
        label = f"{items} widths, {len(patterns)} columns"
        compare(label, columns_by_pivotry, columns_by_highs, model, patterns)

    print(f"\n{'linprog':32}{'pivotry':>10}{'scipy':>10}{'ratio':>7}")
    sides = through(pivotry.linprog), through(scipy.optimize.linprog)
    compare("1,000 models of 10 x 10", *sides, list(small_programs()))


if __name__ == "__main__":
    main()
