"""Pivotry and its peers behind one interface: load plain arrays, then solve."""

from functools import partial
from typing import NamedTuple

import numpy as np
import scipy.sparse

import pivotry


class Answer(NamedTuple):
    status: str
    objective: float | None
    iterations: int


def arrays_of(model):
    """A model as a minimization without its constant, which every solver can take."""
    matrix = model.matrix
    return {
        "shape": np.array(model.shape),
        "start": matrix.indptr,
        "index": matrix.indices,
        "value": matrix.data,
        "costs": -model.costs if model.maximize else model.costs,
        "row_lower": model.row_lower,
        "row_upper": model.row_upper,
        "column_lower": model.column_lower,
        "column_upper": model.column_upper,
    }


def _matrix(lp):
    return scipy.sparse.csc_array((lp["value"], lp["index"], lp["start"]), shape=lp["shape"])


def load_pivotry(lp, presolve, **keys):
    bounds = [lp[key] for key in ("row_lower", "row_upper", "column_lower", "column_upper")]
    model = pivotry.Model(lp["costs"], _matrix(lp), *bounds)

    def solve():
        result = pivotry.solve(model, presolve=presolve, **keys)
        return Answer(str(result.status), result.objective, result.iterations)

    return solve


def load_highs(lp, presolve, solver="simplex"):
    import highspy

    highs = highspy.Highs()
    options = {"output_flag": False, "solver": solver, "run_crossover": "on", "threads": 1}
    for key, value in {**options, "presolve": "on" if presolve else "off"}.items():
        if highs.setOptionValue(key, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"this HiGHS does not take {key} = {value}")
    rows, columns = map(int, lp["shape"])
    highs.passModel(
        columns, rows, len(lp["value"]), highspy.MatrixFormat.kColwise, highspy.ObjSense.kMinimize,
        0.0, lp["costs"], lp["column_lower"], lp["column_upper"], lp["row_lower"], lp["row_upper"],
        lp["start"], lp["index"], lp["value"], np.zeros(columns, np.int32),
    )  # fmt: skip

    def solve():
        highs.run()
        info = highs.getInfo()
        status = highs.modelStatusToString(highs.getModelStatus()).lower()
        counts = "simplex", "ipm", "crossover"
        iterations = sum(getattr(info, f"{count}_iteration_count") for count in counts)
        return Answer(status, info.objective_function_value, iterations)

    return solve


def load_clp(lp, presolve):
    from cylp.cy import CyClpSimplex
    from cylp.cy.CyCoinPackedMatrix import CyCoinPackedMatrix

    entries = _matrix(lp).tocoo()
    triplets = [entries.row, entries.col, entries.data]
    # Clp takes the shape from the entries, so an empty last row or column needs a zero.
    corner = lp["shape"] - 1
    if not ((entries.row == corner[0]).any() and (entries.col == corner[1]).any()):
        triplets = [np.append(*pair) for pair in zip(triplets, [*corner, 0.0], strict=True)]
    rows, columns, values = triplets
    matrix = CyCoinPackedMatrix(True, rows.astype(np.int32), columns.astype(np.int32), values)
    clp = CyClpSimplex()
    clp.logLevel = 0
    keys = ("column_lower", "column_upper", "costs", "row_lower", "row_upper")
    clp.loadProblem(matrix, *(np.nan_to_num(lp[key]) for key in keys))

    def solve():
        if presolve:
            clp.initialDualSolve()
        else:
            clp.dual()
        status = {0: "optimal", 1: "infeasible", 2: "unbounded"}.get(clp.getStatusCode(), "failed")
        return Answer(status, clp.objectiveValue, clp.iteration)

    return solve


LOADERS = {
    "pivotry": load_pivotry,
    "highs": load_highs,
    "ipx": partial(load_highs, solver="ipx"),
    "clp": load_clp,
}
