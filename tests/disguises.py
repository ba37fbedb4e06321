"""The same hard model in other shapes: `disguise(name, family, seed)` gives a model and its truth.

No disguise changes a number, so the true answer follows from those of the parts.
"""

import math
import os
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import scipy.sparse

import pivotry
from random_models import packing_model
from rational_oracle import Answer, solve_rationally
from stress_models import stress_model

IDLE_ROWS = 330
NEIGHBOURS = 20
HOSTS = ("scfxm1", "bandm", "capri", "e226", "scagr25", "boeing1", "finnis", "sctap1")
SIDES = ("row_lower", "row_upper", "column_lower", "column_upper")


@cache
def plain(family, seed):
    model = stress_model(family, seed)
    return model, solve_rationally(model)


def beside(case, others):
    """One model of several that share nothing, in the first one's sense. The others have optima."""
    parts = [case, *others]
    signs = [1 if model.maximize == case[0].maximize else -1 for model, _ in parts]
    model = pivotry.Model(
        np.concatenate([sign * model.costs for sign, (model, _) in zip(signs, parts, strict=True)]),
        scipy.sparse.block_diag([model.matrix for model, _ in parts]),
        *(np.concatenate([getattr(model, side) for model, _ in parts]) for side in SIDES),
        maximize=case[0].maximize,
    )
    if case[1].status != "optimal":
        return model, case[1]
    total = sum(sign * truth.objective for sign, (_, truth) in zip(signs, parts, strict=True))
    return model, Answer("optimal", total)


def padded(family, seed):
    """Rows that never bind, over columns that cost nothing."""
    matrix = packing_model(seed % 5, IDLE_ROWS, IDLE_ROWS).matrix.ceil()
    idle = pivotry.Model(0, matrix, row_upper=1000, column_upper=1)
    return beside(plain(family, seed), [(idle, Answer("optimal", Fraction(0)))])


def dual(family, seed):
    """A column for each finite bound, but that a column's bound of zero only opens its row."""
    model, truth = plain(family, seed)
    (m, n), sense = model.shape, -1 if model.maximize else 1
    lines = np.vstack([np.eye(n), model.matrix.toarray()])
    lower = np.append(model.column_lower, model.row_lower)
    upper = np.append(model.column_upper, model.row_upper)
    least, most, columns = sense * model.costs, sense * model.costs, []
    for k in range(n + m):
        if lower[k] == upper[k]:
            columns.append((k, lower[k], -math.inf, math.inf))
            continue
        for bound, ends, opened, to in (
            (lower[k], (0, math.inf), least, -math.inf),
            (upper[k], (-math.inf, 0), most, math.inf),
        ):
            if k < n and bound == 0:
                opened[k] = to
            elif math.isfinite(bound):
                columns.append((k, bound, *ends))
    places, costs, *bounds = map(np.array, zip(*columns, strict=True))
    other = pivotry.Model(
        sense * costs, lines[places].T, least, most, *bounds, maximize=not model.maximize
    )
    if truth.status == "infeasible":
        return other, solve_rationally(other)
    return other, truth if truth.status == "optimal" else Answer("infeasible")


@cache
def host(name):
    """A Netlib model, or where there are none at hand, a generated one. Its exact answer is checked
    apart from the solver that found it.
    """
    path = Path(os.environ.get("PIVOTRY_MODELS", "")) / "netlib" / f"{name}.mps.gz"
    model = pivotry.read(path) if path.exists() else packing_model(HOSTS.index(name), 150, 300)
    sides = (getattr(model, side) for side in SIDES)
    model = pivotry.Model(model.costs, model.matrix, *sides, maximize=model.maximize)
    result = pivotry.solve(model, exact=True)
    assert pivotry.check(model, result).holds
    return model, Answer("optimal", result.exact.objective)


def hosted(family, seed):
    return beside(plain(family, seed), [host(HOSTS[seed % len(HOSTS)])])


def crowded(family, seed):
    """Among the next models of its family that have an optimum."""
    others = (plain(family, other) for other in range(seed + 1, seed + 1 + NEIGHBOURS))
    return beside(plain(family, seed), [one for one in others if one[1].status == "optimal"])


DISGUISES = {one.__name__: one for one in (plain, padded, dual, hosted, crowded)}


def disguise(name, family, seed):
    return DISGUISES[name](family, seed)
