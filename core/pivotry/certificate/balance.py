"""How large each column's values run, whatever units the rows and columns were written in."""

from __future__ import annotations

import numpy as np

from pivotry.model.arrays import Floats
from pivotry.model.model import Model

PASSES = 20


@np.errstate(all="ignore")  # An extent that overflows shortens no reach.
def extents(model: Model, x: Floats | None, largest_bound: float) -> Floats:
    """The largest value or bound in balanced units, taken back to each column's own units.

    Bounds above `largest_bound` stand for "none". Empty lines have no balanced unit, and no say.
    """
    by_row, by_column = _balanced_units(model)
    columns = model.column_lower, model.column_upper
    rows = model.row_lower, model.row_upper
    sizes = [] if x is None else [np.abs(x) / by_column]
    for units, sides in ((by_column, columns), (by_row, rows)):
        sizes += [
            np.where(np.abs(side) <= largest_bound, np.abs(side), 0) / units for side in sides
        ]
    largest = np.concatenate(sizes).max(initial=0.0)
    return by_column * largest if largest > 0.0 else np.full(model.shape[1], np.inf)


def _balanced_units(model: Model) -> tuple[Floats, Floats]:
    """In these units of the rows and columns, each line's entries have a geometric mean near 1."""
    matrix = model.columns
    (m, n), row, column = matrix.shape, matrix.index, matrix.entry_columns()
    logs = np.log(np.abs(matrix.value))
    in_row, in_column = np.bincount(row, minlength=m), np.diff(matrix.start)
    by_column = np.zeros(n)
    for _ in range(PASSES):
        by_row = np.bincount(row, logs + by_column[column], m) / np.maximum(in_row, 1)
        by_column = np.bincount(column, by_row[row] - logs, n) / np.maximum(in_column, 1)
    return np.where(in_row, np.exp(by_row), np.inf), np.where(in_column, np.exp(by_column), np.inf)
