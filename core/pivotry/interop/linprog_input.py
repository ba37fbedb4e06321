"""The arrays of `linprog` as a model."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from pivotry.errors import ModelError
from pivotry.model.arrays import INFINITE_BOUND, Floats, as_floats
from pivotry.model.kernels import any_labelled, any_labelled_row, first_not_finite
from pivotry.model.labels import Labels
from pivotry.model.matrix import ColumnMatrix
from pivotry.model.model import Model
from pivotry.model.remarks import Remarks


class LinprogInput(NamedTuple):
    """The model's rows are the inequalities and then the equations, with right-hand sides `rhs`."""

    model: Model
    rhs: Floats
    inequalities: int


def read_program(
    c: Any, A_ub: Any, b_ub: Any, A_eq: Any, b_eq: Any, bounds: Any, x0: Any
) -> LinprogInput:
    """Input in the usual shapes is read directly. SciPy tidies the rest, or words the error."""
    if x0 is None:
        try:
            return _read_usual(c, A_ub, b_ub, A_eq, b_eq, bounds, Remarks())
        except (TypeError, ValueError):
            pass
    from scipy.optimize import _linprog_util

    scipy_input: Any = _linprog_util
    tidy = scipy_input._clean_inputs(scipy_input._LPProblem(c, A_ub, b_ub, A_eq, b_eq, bounds, x0))
    remarks = Remarks()
    given = {"c": c, "A_ub": A_ub, "b_ub": b_ub, "A_eq": A_eq, "b_eq": b_eq, "bounds": bounds}
    for what, data in given.items():  # SciPy's copies are doubles already.
        with suppress(ModelError):
            (ColumnMatrix.from_data if hasattr(data, "tocsc") else as_floats)(data, what, remarks)
    return _read_usual(tidy.c, tidy.A_ub, tidy.b_ub, tidy.A_eq, tidy.b_eq, tidy.bounds, remarks)


def labels_at_odds(
    c: Any, A_ub: Any, b_ub: Any, A_eq: Any, b_eq: Any, bounds: Any, integrality: Any
) -> str:
    """The warning for pandas labels that disagree, if they do. SciPy goes by position."""
    listed = any_labelled_row(A_ub) or any_labelled_row(A_eq)
    if not listed and not any_labelled(c, A_ub, b_ub, A_eq, b_eq, bounds, integrality):
        return ""
    by_column = [("c", c, 0), ("bounds", bounds, 0), ("integrality", integrality, 0)]
    for what, A in (("A_ub", A_ub), ("A_eq", A_eq)):
        if any_labelled_row(A):
            by_column += [(f"{what}[{i}]", row, 0) for i, row in enumerate(A)]
        else:
            by_column.append((what, A, 1))
    if getattr(bounds, "ndim", 0) == 1:  # one pair for all
        del by_column[1]
    by_row = [("A_ub", A_ub, 0), ("b_ub", b_ub, 0)], [("A_eq", A_eq, 0), ("b_eq", b_eq, 0)]
    for group in (by_column, *by_row):
        found = [labels for what, data, axis in group if (labels := Labels.of(data, what, axis))]
        found.sort(key=lambda labels: labels.is_default)
        for labels in found[1:]:
            first = found[0]
            if labels.is_default:
                agree = first.entries_by_number(labels.values) is None
            else:
                agree = labels.values == first.values and (
                    labels.levels == first.levels or set(labels.levels) != set(first.levels)
                )
            if not agree:
                return (
                    f"The labels of {first.what} and {labels.what} differ, but linprog goes by "
                    "position, as SciPy's does. Put them in one order, or give .to_numpy()."
                )
    return ""


def _read_usual(
    c: Any, A_ub: Any, b_ub: Any, A_eq: Any, b_eq: Any, bounds: Any, remarks: Remarks
) -> LinprogInput:
    costs = as_floats(c, "c", remarks)
    if costs.ndim != 1 or not len(costs):
        raise ValueError("c is not a vector")
    columns = len(costs)
    matrix, rhs = _rows(A_ub, b_ub, columns, "ub", remarks)
    inequalities = len(rhs)
    if A_eq is not None or b_eq is not None:
        equations, sides = _rows(A_eq, b_eq, columns, "eq", remarks)
        matrix, rhs = matrix.above(equations), np.concatenate((rhs, sides))
    row_lower = rhs.copy()
    row_lower[:inequalities] = -math.inf
    lower, upper = _bounds(bounds, remarks)
    model = Model(costs, matrix, row_lower, rhs, lower, upper, _rounded=remarks.rounded)
    return LinprogInput(model, rhs, inequalities)


def _rows(A: Any, b: Any, columns: int, kind: str, remarks: Remarks) -> tuple[ColumnMatrix, Floats]:
    matrix = ColumnMatrix.from_data(
        np.empty((0, columns)) if A is None else A, f"A_{kind}", remarks
    )
    rhs = as_floats(() if b is None else b, f"b_{kind}", remarks, INFINITE_BOUND)
    if rhs.ndim != 1 or matrix.shape != (len(rhs), columns) or first_not_finite(rhs) >= 0:
        raise ValueError("the right-hand sides do not fit the matrix")
    return matrix, rhs


def _bounds(bounds: Any, remarks: Remarks) -> tuple[Any, Any]:
    """None, which NumPy reads as NaN, is no bound."""
    if bounds is None:
        return 0.0, math.inf
    pairs = as_floats(bounds, "bounds", remarks, INFINITE_BOUND)
    if pairs.shape == (2,):
        lower, upper = pairs.tolist()
        return -math.inf if math.isnan(lower) else lower, math.inf if math.isnan(upper) else upper
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError("the bounds are not pairs")
    return np.fmax(pairs[:, 0], -math.inf), np.fmin(pairs[:, 1], math.inf)
