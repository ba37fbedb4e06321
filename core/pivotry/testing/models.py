"""Seeded linear programs whose answers are known by construction, with no solver's help."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import attrs
import numpy as np
import pytest

from pivotry.model.arrays import Floats
from pivotry.model.model import Model
from pivotry.model.result import Result, Status

SHAPES = ("plain", "degenerate", "badly scaled", "infeasible", "unbounded")
ENTRIES_PER_COLUMN = 4
# Rows and columns of a badly scaled model are multiplied by up to ten to this, either way.
DECADES = 3
# Relative. The data are exact, or one rounding from it, so this is the solver's own error.
OBJECTIVE_TOLERANCE = 1e-8


class Case(NamedTuple):
    model: Model
    status: Status
    objective: float | None = None

    def assert_answered_by(self, result: Result) -> None:
        assert result.status == self.status
        if self.objective is not None:
            assert result.objective == pytest.approx(self.objective, rel=OBJECTIVE_TOLERANCE)


@attrs.frozen
class _Data:
    """The arguments of a `Model`, with a dense matrix."""

    costs: Floats
    matrix: Floats
    row_lower: Floats
    row_upper: Floats
    column_lower: Floats
    column_upper: Floats


@cache
def generate(shape: str, rows: int = 60, seed: int = 0) -> Case:
    """A model of one of the `SHAPES`, with twice as many columns as rows."""
    rng = np.random.default_rng([seed, SHAPES.index(shape)])
    data, objective = _with_optimum(rng, rows, shape == "degenerate")
    status = Status.OPTIMAL
    if shape == "badly scaled":
        data = _rescaled(rng, data)
    elif shape == "infeasible":
        data, status = _with_cost_at_most(data, objective - 1), Status.INFEASIBLE
    elif shape == "unbounded":
        data, status = _with_ray(rng, data), Status.UNBOUNDED
    model = Model(*attrs.astuple(data), name=shape)
    return Case(model, status, objective if status == Status.OPTIMAL else None)


@cache
def assignment(size: int = 6) -> Case:
    """Every infeasibility is 1 at first, and so is every pivot. The diagonal is optimal."""
    ones, unit = np.ones((1, size)), np.eye(size)
    matrix = np.vstack([np.kron(unit, ones), np.kron(ones, unit)])
    model = Model((2 - unit).ravel(), matrix, row_lower=1, row_upper=1, name="assignment")
    return Case(model, Status.OPTIMAL, size)


@cache
def without_ties(rows: int = 40) -> Model:
    """A packing problem of real numbers, in which no two choices are equally good."""
    rng = np.random.default_rng(rows)
    matrix = rng.uniform(0.1, 1, (rows, 2 * rows)) * (rng.random((rows, 2 * rows)) < 0.2)
    costs, upper = -rng.uniform(1, 2, 2 * rows), rng.uniform(1, 2, 2 * rows)
    return Model(costs, matrix, row_upper=rng.uniform(1, 2, rows), column_upper=upper)


def sparse_table(rng: np.random.Generator, rows: int, columns: int, largest: int = 9) -> Floats:
    """A few whole numbers of either sign in each column."""
    table = np.zeros((rows, columns))
    count = min(ENTRIES_PER_COLUMN, rows)
    for column in table.T:
        values = rng.integers(1, largest + 1, count) * rng.choice([-1, 1], count)
        column[rng.choice(rows, count, replace=False)] = values
    return table


def _with_optimum(rng: np.random.Generator, m: int, degenerate: bool) -> tuple[_Data, float]:
    """Draw a point and its multipliers, then the bounds and costs that make them optimal."""
    n, largest = 2 * m, 1 if degenerate else 9
    matrix = sparse_table(rng, m, n, largest)
    # 1 for a line that rests on its lower bound, -1 on its upper bound, and 0 for one between.
    row_side = rng.choice([1, -1, 0], m, p=[0.45, 0.45, 0.1])
    between = 0.2 if degenerate else 0.45
    column_side = rng.choice([1, -1, 0], n, p=[0.9 - between, 0.1, between])
    x = np.where(column_side == 1, 0.0, rng.integers(1, 10, n))
    # A degenerate optimum has more bounds met than it needs, and zeros among their multipliers.
    least = 0 if degenerate else 1
    duals = row_side * rng.integers(least, largest + 1, m)
    costs = duals @ matrix + column_side * rng.integers(least, largest + 1, n)

    activity, equality = matrix @ x, (row_side != 0) & (rng.random(m) < 0.4)
    row_lower = np.select([equality | (row_side == 1), row_side == 0], [0, -5], -np.inf) + activity
    row_upper = np.select([equality | (row_side == -1), row_side == 0], [0, 5], np.inf) + activity
    column_lower = np.where((column_side == 0) & (rng.random(n) < 0.1), -np.inf, 0.0)
    column_upper = np.select([column_side == -1, rng.random(n) < 0.3], [x, x + 10], np.inf)
    return _Data(costs, matrix, row_lower, row_upper, column_lower, column_upper), float(costs @ x)


def _rescaled(rng: np.random.Generator, data: _Data) -> _Data:
    rows = 10 ** rng.uniform(-DECADES, DECADES, len(data.row_lower))
    columns = 10 ** rng.uniform(-DECADES, DECADES, len(data.costs))
    return _Data(
        data.costs * columns,
        rows[:, None] * data.matrix * columns,
        data.row_lower * rows,
        data.row_upper * rows,
        data.column_lower / columns,
        data.column_upper / columns,
    )


def _with_cost_at_most(data: _Data, limit: float) -> _Data:
    """Just below the optimum, this is as hard to refute as the model was to solve."""
    return attrs.evolve(
        data,
        matrix=np.vstack([data.matrix, data.costs]),
        row_lower=np.append(data.row_lower, -np.inf),
        row_upper=np.append(data.row_upper, limit),
    )


def _with_ray(rng: np.random.Generator, data: _Data) -> _Data:
    """Add a column that undoes a move along many others, and earns 1 more than the move costs."""
    move = np.isinf(data.column_upper) * rng.integers(0, 2, len(data.costs))
    return attrs.evolve(
        data,
        costs=np.append(data.costs, -data.costs @ move - 1),
        matrix=np.column_stack([data.matrix, -data.matrix @ move]),
        column_lower=np.append(data.column_lower, 0),
        column_upper=np.append(data.column_upper, np.inf),
    )
