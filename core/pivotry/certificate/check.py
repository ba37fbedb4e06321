"""Prove a verdict on the original model."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from pivotry.certificate.judge import SOLUTION_TOLERANCE, check_crossed, judge
from pivotry.certificate.measures import Measures
from pivotry.errors import ModelError, require_type
from pivotry.model.arrays import Floats, as_floats
from pivotry.model.check import Check, Violation
from pivotry.model.model import Model
from pivotry.model.result import Result, Status


def check(model: Model, result: Result) -> Check:
    """Whether the result's verdict is true of the model, judged from its vectors alone.

    A result that has `exact` is checked in rationals, with no tolerance.
    """
    require_type(model, Model)
    require_type(result, Result)
    try:
        if result.exact is None:
            return _check_doubles(model, result)
        from pivotry.certificate.rounded import check_exact_result

        return check_exact_result(model, result)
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
