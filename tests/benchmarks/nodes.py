"""Time the re-solves of a depth-first branch and bound, with Pivotry and with highspy.

python tests/benchmarks/nodes.py MODEL [--nodes N]

Pivotry's answers choose the branches, and both solvers then get the same bounds. Each has the best
of five runs. A node that needs a remedy is one whose first claim was not sure.
"""

import argparse
import sys
import time
from pathlib import Path

import numpy as np

import pivotry

sys.path.insert(0, str(Path(__file__).parents[1]))
from highs_models import load_into_highs


def search(model, most):
    """The bounds and the result of each node."""
    solver, stack, nodes = pivotry.Solver(model), [(model.column_lower, model.column_upper)], []
    while stack and len(nodes) < most:
        lower, upper = stack.pop()
        solver.set_column_bounds(slice(None), lower, upper)
        nodes.append((lower, upper, result := solver.solve()))
        if result.status == "optimal":
            fractions = abs(result.x - result.x.round()) * model.integer
            if fractions[j := fractions.argmax()] > 1e-6:
                up, down = lower.copy(), upper.copy()
                up[j], down[j] = np.ceil(result.x[j]), np.floor(result.x[j])
                stack += [(lower, down), (up, upper)]
    return nodes


def by_pivotry(model):
    solver = pivotry.Solver(model)

    def solve(lower, upper):
        solver.set_column_bounds(slice(None), lower, upper)
        return solver.solve().x

    return solve


def by_highs(model):
    highs, columns = load_into_highs(model), np.arange(model.shape[1], dtype=np.int32)
    highs.setOptionValue("solve_relaxation", True)

    def solve(lower, upper):
        highs.changeColsBounds(len(columns), columns, lower, upper)
        highs.run()
        return highs.getSolution().col_value

    return solve


def seconds(solve, nodes):
    start = time.process_time()
    for lower, upper, _ in nodes:
        solve(lower, upper)
    return time.process_time() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("model")
    parser.add_argument("--nodes", type=int, default=1000)
    options = parser.parse_args()
    model = pivotry.read(options.model)
    nodes = search(model, options.nodes)
    remedied = sum(bool({"refinements", "rational_solves"} & r.stats.keys()) for *_, r in nodes)
    runs = [[seconds(way(model), nodes) for way in (by_pivotry, by_highs)] for _ in range(5)]
    ours, theirs = np.min(runs, axis=0)
    print(f"{len(nodes)} nodes, of which {remedied} needed a remedy")
    print(f"{1e6 * ours / len(nodes):.0f} microseconds each, {ours / theirs:.2f} of highspy's time")


if __name__ == "__main__":
    main()
