"""The model as the method sees it: minimize `costs @ x` with `matrix @ x = rhs` and bounds on x."""

from __future__ import annotations

import numpy as np

import pivotry
from pivotry_plugins.starts.interior_point.arrays import Floats
from pivotry_plugins.starts.interior_point.sparse import Sparse, matrix_of


def has_hopeless_line(model: pivotry.ScaledModel) -> bool:
    """Whether an empty row excludes zero, or an empty column improves the objective for ever."""
    matrix = matrix_of(model)
    empty_rows = np.bincount(matrix.index, minlength=matrix.rows) == 0
    excluded = (model.row_lower > 0.0) | (model.row_upper < 0.0)
    best = np.where(model.costs > 0.0, model.column_lower, model.column_upper)
    endless = (model.costs != 0.0) & np.isinf(best)
    return bool(excluded[empty_rows].any() or endless[np.diff(matrix.start) == 0].any())


class StandardForm:
    """Fixed columns and free rows are left out, and each inequality gets a column for its activity.

    The finite bounds form one list: bound k asks that `sign[k] * x[variable[k]] >= limit[k]`. So
    a free, a bounded and a boxed variable differ only in how often they are in it.
    """

    def __init__(self, model: pivotry.ScaledModel) -> None:
        whole = matrix_of(model)
        lower, upper, costs = model.column_lower, model.column_upper, model.costs
        row_lower, row_upper = model.row_lower, model.row_upper
        self._columns = lower != upper
        self._rows = np.isfinite(row_lower) | np.isfinite(row_upper)
        self._fixed = np.where(self._columns, 0.0, lower)
        row_lower, row_upper = row_lower[self._rows], row_upper[self._rows]
        ranged = np.flatnonzero(row_lower != row_upper)

        part = whole.with_columns(self._columns).with_rows(self._rows)
        self.matrix = Sparse(
            part.rows,
            np.append(part.start, part.start[-1] + 1 + np.arange(len(ranged))),
            np.append(part.index, ranged.astype(np.int32)),
            np.append(part.value, np.full(len(ranged), -1.0)),
        )
        self.rhs: Floats = np.where(row_lower == row_upper, row_lower, 0.0)
        self.rhs -= whole.times(self._fixed)[self._rows]
        self.costs: Floats = np.append(costs[self._columns], np.zeros(len(ranged)))
        self.constant = float(costs @ self._fixed)

        self.lower: Floats = np.append(lower[self._columns], row_lower[ranged])
        self.upper: Floats = np.append(upper[self._columns], row_upper[ranged])
        limits = np.column_stack([self.lower, -self.upper]).ravel()
        finite = np.flatnonzero(np.isfinite(limits))
        self.variable = (finite >> 1).astype(np.int32)
        self.sign: Floats = 1.0 - 2.0 * (finite & 1)
        self.limit: Floats = limits[finite]
        self.free = np.flatnonzero(np.isinf(self.lower) & np.isinf(self.upper))

    def point(self, x: Floats, y: Floats) -> pivotry.Point:
        """Values and duals of this form as a point of the model."""
        values, duals = self._fixed.copy(), np.zeros(len(self._rows))
        values[self._columns] = np.clip(x, self.lower, self.upper)[: self._columns.sum()]
        duals[self._rows] = y
        return pivotry.Point(values, duals)
