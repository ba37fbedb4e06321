"""The arrays of `linprog` as a model."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from pivotry.model.arrays import Floats
from pivotry.model.kernels import first_not_finite
from pivotry.model.matrix import ColumnMatrix
from pivotry.model.model import Model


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
            return _read_usual(c, A_ub, b_ub, A_eq, b_eq, bounds)
        except (TypeError, ValueError):
            pass
    from scipy.optimize import _linprog_util

    scipy_input: Any = _linprog_util
    tidy = scipy_input._clean_inputs(scipy_input._LPProblem(c, A_ub, b_ub, A_eq, b_eq, bounds, x0))
    return _read_usual(*tidy[:6])


def _read_usual(c: Any, A_ub: Any, b_ub: Any, A_eq: Any, b_eq: Any, bounds: Any) -> LinprogInput:
    costs = np.asarray(c, np.float64)
    if costs.ndim != 1 or not len(costs):
        raise ValueError("c is not a vector")
    columns = len(costs)
    matrix, rhs = _rows(A_ub, b_ub, columns)
    inequalities = len(rhs)
    if A_eq is not None or b_eq is not None:
        equations, sides = _rows(A_eq, b_eq, columns)
        matrix, rhs = matrix.above(equations), np.concatenate((rhs, sides))
    row_lower = rhs.copy()
    row_lower[:inequalities] = -math.inf
    return LinprogInput(Model(costs, matrix, row_lower, rhs, *_bounds(bounds)), rhs, inequalities)


def _rows(A: Any, b: Any, columns: int) -> tuple[ColumnMatrix, Floats]:
    matrix = ColumnMatrix.from_data(np.empty((0, columns)) if A is None else A)
    rhs = np.array(() if b is None else b, np.float64)
    if rhs.ndim != 1 or matrix.shape != (len(rhs), columns) or first_not_finite(rhs) >= 0:
        raise ValueError("the right-hand sides do not fit the matrix")
    return matrix, rhs


def _bounds(bounds: Any) -> tuple[Any, Any]:
    """None, which NumPy reads as NaN, is no bound."""
    if bounds is None:
        return 0.0, math.inf
    pairs = np.asarray(bounds, np.float64)
    if pairs.shape == (2,):
        lower, upper = pairs.tolist()
        return -math.inf if math.isnan(lower) else lower, math.inf if math.isnan(upper) else upper
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError("the bounds are not pairs")
    return np.fmax(pairs[:, 0], -math.inf), np.fmin(pairs[:, 1], math.inf)
