"""The conditions that a result's vectors must meet, on the original model."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from pivotry.certificate.judge import SOLUTION_TOLERANCE, check_crossed, judge
from pivotry.certificate.measures import Measures
from pivotry.errors import ModelError
from pivotry.model.arrays import Floats, as_floats
from pivotry.model.check import Check, Violation
from pivotry.model.model import Model
from pivotry.model.result import Result, Status


def check_conditions(model: Model, result: Result) -> Check:
    """A result that has `exact` is checked in rationals, with no tolerance."""
    try:
        if result.exact is None:
            found = _check_doubles(model, result)
        else:
            from pivotry.certificate.rounded import check_exact_result

            found = check_exact_result(model, result)
        false = tuple(_false_rows(model, result)) if found.holds else ()
        return Check(False, found.violations + false) if false else found
    except _Missing as missing:
        return Check(False, (Violation(f"the result lacks {missing}", 1.0, 0.0),))


def _check_doubles(model: Model, result: Result) -> Check:
    rows, columns = model.shape
    measures = Measures(model)
    if result.status == Status.OPTIMAL:
        x, duals = _refined(result, "x", columns), _refined(result, "duals", rows)
        reduced_costs = _vector(result.reduced_costs, "reduced_costs", columns)
        if result.objective is None or not math.isfinite(result.objective):
            raise _Missing("a finite objective")
        found = measures.feasibility(*x) | measures.optimality(*duals, SOLUTION_TOLERANCE)
        return judge(model, found | measures.agreement(result.objective, reduced_costs))
    if result.status == Status.INFEASIBLE:
        if crossed := check_crossed(model):
            return crossed
        return judge(model, measures.farkas(_vector(result.ray, "ray", rows)))
    if result.status == Status.UNBOUNDED:
        found = measures.feasibility(*_refined(result, "x", columns))
        return judge(model, found | measures.improvement(_vector(result.ray, "ray", columns)))
    raise _Missing("a verdict")


def _false_rows(model: Model, result: Result) -> Iterator[Violation]:
    """Activities and slacks follow from x, but a stored result has its own figures for them."""
    if result.x is None or not (stated := vars(result).keys() & {"activities", "slacks"}):
        return
    x, matrix = as_floats(result.x, "x"), model.columns
    true = Result(model=model, status=result.status, x=x, duals=result.duals)
    terms = np.abs(matrix.value * x[matrix.entry_columns()])
    terms = np.bincount(matrix.index, terms, model.shape[0])
    for name in sorted(stated):
        if (given := getattr(result, name)) is not None and len(given) == len(terms) > 0:
            wanted = getattr(true, name)
            with np.errstate(invalid="ignore"):
                errors = np.abs(given - wanted) / np.maximum(np.abs(wanted) + 1e-5 * terms, 1.0)
            errors = np.where(given == wanted, 0.0, np.nan_to_num(errors, nan=1.0))
            if errors[row := int(errors.argmax())] > SOLUTION_TOLERANCE:
                where = f"row {model.row_name(row)}"
                yield Violation(f"reported {name}", float(errors[row]), SOLUTION_TOLERANCE, where)


class _Missing(Exception):
    pass


def _refined(result: Result, name: str, size: int) -> tuple[Floats, Floats | None]:
    """A vector, and what rounding it to doubles left off, if the result says."""
    vector = _vector(getattr(result, name), name, size)
    if not result.remainders or name not in result.remainders:
        return vector, None
    remainders = _vector(result.remainders[name], f"the remainders of {name}", size)
    if not np.array_equal(vector + remainders, vector):
        raise _Missing(f"remainders that lie below the last digits of {name}")
    return vector, remainders


def _vector(given: Any, name: str, size: int) -> Floats:
    if given is None:
        raise _Missing(name)
    vector = as_floats(given, name)
    if vector.shape != (size,):
        raise ModelError(f"{name} has shape {vector.shape}, but this model needs {size} values")
    if not np.isfinite(vector).all():
        raise _Missing(f"finite values in {name}")
    return vector
