"""Seeded models for testing the solver, and an independent judge of them."""

import numpy as np
import scipy.sparse
from scipy.optimize import linprog

import pivotry


def random_bounds(rng, centre, kinds):
    """Free, one-sided, boxed and fixed bounds around a point, often touching it."""
    size = len(centre)
    lower = centre - rng.integers(0, 3, size) * rng.integers(0, 2, size)
    upper = centre + rng.integers(0, 3, size) * rng.integers(0, 2, size)
    kind = rng.choice(["free", "lower", "upper", "boxed", "fixed"], size, p=kinds)
    lower = np.where(
        kind == "fixed", centre, np.where(np.isin(kind, ["free", "upper"]), -np.inf, lower)
    )
    upper = np.where(
        kind == "fixed", centre, np.where(np.isin(kind, ["free", "lower"]), np.inf, upper)
    )
    return lower, upper


def small_model(seed, most=12):
    """Small integers make most vertices degenerate. All three verdicts are common."""
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(0, most + 1), rng.integers(1, most + 1)
    matrix = rng.integers(-3, 4, (rows, columns)) * (
        rng.random((rows, columns)) < rng.uniform(0.15, 0.9)
    )
    if rows > 2 and rng.random() < 0.3:
        matrix[-1] = matrix[0] * rng.integers(-2, 3) + matrix[1] * rng.integers(0, 2)
    x = rng.integers(-2, 3, columns) * rng.integers(0, 2, columns)
    activity = matrix @ x + (rng.integers(-2, 3, rows) if rng.random() < 0.3 else 0)
    return pivotry.Model(
        rng.integers(-3, 4, columns) * (rng.random(columns) < 0.8),
        matrix,
        *random_bounds(rng, activity, rng.dirichlet([0.5, 2, 2, 2, 2])),
        *random_bounds(rng, x, rng.dirichlet([1, 3, 1, 3, 0.5])),
        maximize=bool(rng.integers(2)),
        constant=float(rng.integers(-5, 6)),
    )


def medium_model(seed):
    """Sparse and degenerate, with every kind of bound, and with an optimum by construction."""
    rng = np.random.default_rng(seed)
    shape = rng.integers(50, 120), rng.integers(60, 200)
    matrix = rng.integers(-5, 6, shape) * (rng.random(shape) < 4 / shape[0])
    x = rng.integers(-2, 3, shape[1]) * rng.integers(0, 2, shape[1])
    rows = random_bounds(rng, matrix @ x, [0.05, 0.3, 0.3, 0.15, 0.2])
    columns = random_bounds(rng, x, [0.1, 0.4, 0.1, 0.35, 0.05])

    def prices(lower, upper):
        return rng.integers(-3 * np.isfinite(upper), 3 * np.isfinite(lower) + 1)

    return pivotry.Model(prices(*rows) @ matrix + prices(*columns), matrix, *rows, *columns)


def packing_model(seed, rows, columns, per_column=5):
    """Always optimal, and its bases fill in: for solves that must take a while."""
    rng = np.random.default_rng(seed)
    entries = (
        rng.integers(rows, size=columns * per_column),
        np.repeat(np.arange(columns), per_column),
    )
    matrix = scipy.sparse.coo_array(
        (rng.uniform(0.1, 1, len(entries[0])), entries), (rows, columns)
    )
    return pivotry.Model(
        rng.uniform(1, 2, columns), matrix, row_upper=rng.uniform(1, 2, rows), maximize=True
    )


def oracle(model):
    """The status and the objective by SciPy's HiGHS, asked only questions that it answers surely:
    is there a point, is there an improving direction, and if neither rules it out, the optimum.
    """
    costs = -model.costs if model.maximize else model.costs
    matrix = model.matrix.toarray()

    def minimize(costs, row_lower, row_upper, lower, upper):
        above, below = np.isfinite(row_lower), np.isfinite(row_upper)
        # With no presolve, the HiGHS of SciPy 1.12 leaves some infeasible models undecided.
        for presolve in (False, True):
            answer = linprog(
                costs,
                np.vstack([-matrix[above], matrix[below]]),
                np.concatenate([-row_lower[above], row_upper[below]]),
                bounds=np.column_stack([lower, upper]),
                options={"presolve": presolve},
            )
            if answer.status in (0, 2):
                return answer.fun
        raise AssertionError(answer.message)

    bounds = model.row_lower, model.row_upper, model.column_lower, model.column_upper
    if minimize(0 * costs, *bounds) is None:
        return "infeasible", None
    cone = [np.where(np.isfinite(side), 0.0, side) for side in bounds]
    if minimize(costs, *cone[:2], *np.clip(cone[2:], -1, 1)) < -1e-7:
        return "unbounded", None
    value = minimize(costs, *bounds)
    return "optimal", (-value if model.maximize else value) + model.constant


def disguised(model, seed, spread=0.0, exactly=False):
    """The same model with rows and columns shuffled, and multiplied by up to 10 ** +-spread.

    The products are rounded, unless `exactly` asks for factors that are powers of two.
    """
    rng = np.random.default_rng(seed)
    rows, columns = (rng.permutation(size) for size in model.shape)
    by_row, by_column = (10 ** rng.uniform(-spread, spread, size) for size in model.shape)
    if exactly:
        by_row, by_column = (np.ldexp(1.0, np.frexp(by)[1]) for by in (by_row, by_column))
    matrix = model.matrix[rows][:, columns] * by_row[:, None] * by_column
    return pivotry.Model(
        model.costs[columns] * by_column,
        matrix,
        model.row_lower[rows] * by_row,
        model.row_upper[rows] * by_row,
        model.column_lower[columns] / by_column,
        model.column_upper[columns] / by_column,
        maximize=model.maximize,
        constant=model.constant,
    )
