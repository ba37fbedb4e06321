"""Time COBRApy's flux variability analysis of iJO1366 with Pivotry and with GLPK.

python tests/benchmarks/flux.py

The times are CPU seconds in one process. The ranges must agree, or the benchmark stops. Where
they differ, GLPK gets a second try with a tighter tolerance, untimed, and the output says so.
"""

import sys
import time
from pathlib import Path

import numpy as np
from cobra.flux_analysis import flux_variability_analysis
from cobra.util import create_stoichiometric_matrix

import pivotry
import pivotry.interop.optlang

sys.path.insert(0, str(Path(__file__).parents[1]))
from cobra_models import shipped_model

AGREEMENT = 1e-6
TIGHT_TOLERANCE = 1e-10


def through_cobra(network, solver):
    network = network.copy()
    network.solver = solver
    return lambda: flux_variability_analysis(network, processes=1).to_numpy()


def bare_loop(network):
    """The same ranges from a `Solver`, with one column for each reaction."""
    costs = np.array(network.reactions.list_attr("objective_coefficient"))
    lower, upper = np.transpose(network.reactions.list_attr("bounds"))
    matrix = create_stoichiometric_matrix(network, "lil")
    model = pivotry.Model(costs, matrix, 0, 0, lower, upper, maximize=True)

    def work():
        solver = pivotry.Solver(model)
        solver.add_rows(costs, lower=solver.solve().objective)
        solver.set_costs(slice(None), 0.0)
        ranges = np.empty((len(costs), 2))
        for side, sign in enumerate((-1.0, 1.0)):
            for j in range(len(costs)):
                solver.set_costs(j, sign)
                ranges[j, side] = sign * solver.solve().objective
                solver.set_costs(j, 0.0)
        return ranges

    return work


def timed(work):
    start = time.process_time()
    return work(), time.process_time() - start


def differences(ranges, expected):
    return np.max(abs(ranges - expected) / np.maximum(1, abs(expected)), axis=1)


def settle(network, ranges, expected):
    """A flux that costs next to no growth can go far within a tolerance on the growth."""
    for j in np.flatnonzero(differences(ranges, expected) > AGREEMENT):
        careful, name = network.copy(), network.reactions[j].id
        careful.tolerance = TIGHT_TOLERANCE
        again = flux_variability_analysis(careful, [name], processes=1).to_numpy()[0]
        print(f"  {name}: Pivotry {ranges[j]}, GLPK {expected[j]}, and {again} on its second try")
        expected[j] = again


def main():
    network = shipped_model("iJO1366")
    network.solver = "glpk"
    expected, peer = timed(through_cobra(network, "glpk"))
    print(f"{'':24}{'seconds':>10}{'ratio':>8}")
    print(f"{'COBRApy with GLPK':24}{peer:10.2f}", flush=True)
    ways = {
        "COBRApy with Pivotry": through_cobra(network, pivotry.interop.optlang),
        "a bare Solver loop": bare_loop(network),
    }
    for label, work in ways.items():
        ranges, seconds = timed(work)
        print(f"{label:24}{seconds:10.2f}{seconds / peer:8.3f}", flush=True)
        settle(network, ranges, expected)
        worst = differences(ranges, expected).max()
        print(f"  the largest difference from GLPK is {worst:.1e}")
        if not worst <= AGREEMENT:
            raise SystemExit("the ranges differ from GLPK's")


if __name__ == "__main__":
    main()
