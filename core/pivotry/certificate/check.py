"""Prove a verdict on the original model."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from pivotry.certificate.measures import Measures, first_crossed
from pivotry.errors import ModelError, require_type
from pivotry.model.arrays import Floats, as_floats
from pivotry.model.check import Check, Violation
from pivotry.model.model import Model
from pivotry.model.result import Result, Status

# docs/verdicts.md explains these.
SOLUTION_TOLERANCE = 1e-7
RAY_TOLERANCE = 1e-10
MARGIN = 1e-11
TOLERANCES = {
    "primal feasibility": SOLUTION_TOLERANCE,
    "dual feasibility": SOLUTION_TOLERANCE,
    "duality gap": SOLUTION_TOLERANCE,
    "reported reduced costs": SOLUTION_TOLERANCE,
    "reported objective": 1e-9,
    "ray direction": RAY_TOLERANCE,
    "contradiction": 0.0,
    "improvement": 0.0,
}


def check(model: Model, result: Result) -> Check:
    """Whether the result's verdict is true of the model, judged from its vectors alone."""
    require_type(model, Model)
    require_type(result, Result)
    rows, columns = model.shape
    measures = Measures(model)
    try:
        if result.status == Status.OPTIMAL:
            x, duals = _vector(result, "x", columns), _vector(result, "duals", rows)
            reduced_costs = _vector(result, "reduced_costs", columns)
            if result.objective is None or not math.isfinite(result.objective):
                raise _Missing("a finite objective")
            found = measures.optimality(x, duals, SOLUTION_TOLERANCE)
            return judge(model, found | measures.agreement(result.objective, reduced_costs))
        if result.status == Status.INFEASIBLE:
            if crossed := check_crossed(model):
                return crossed
            return judge(model, measures.farkas(_vector(result, "ray", rows), MARGIN))
        if result.status == Status.UNBOUNDED:
            found = measures.feasibility(_vector(result, "x", columns))
            return judge(
                model, found | measures.improvement(_vector(result, "ray", columns), MARGIN)
            )
        raise _Missing("a verdict")
    except _Missing as missing:
        return Check(False, (Violation(f"the result lacks {missing}", 1.0, 0.0),))


def check_crossed(model: Model) -> Check | None:
    """The proof of infeasibility by one pair of bounds, if there is one."""
    place = first_crossed(model.column_lower, model.column_upper)
    if place < 0 and (row := first_crossed(model.row_lower, model.row_upper)) >= 0:
        place = model.shape[1] + row
    if place < 0:
        return None
    return Check(True, (Violation("crossed bounds", 0.0, 0.0, _name(model, place)),))


def judge(model: Model, found: dict[str, tuple[float, int]]) -> Check:
    holds, violations = True, []
    for condition, (amount, place) in found.items():
        violation = Violation(condition, amount, TOLERANCES[condition], _name(model, place))
        holds = holds and violation.holds
        violations.append(violation)
    return Check(holds, tuple(violations))


class _Missing(Exception):
    pass


def _vector(result: Result, name: str, size: int) -> Floats:
    given: Any = getattr(result, name)
    if given is None:
        raise _Missing(name)
    vector = as_floats(given, name)
    if vector.shape != (size,):
        raise ModelError(f"{name} has shape {vector.shape}, but this model needs {size} values")
    if not np.isfinite(vector).all():
        raise _Missing(f"finite values in {name}")
    return vector


def _name(model: Model, place: int) -> str | None:
    if place < 0:
        return None
    columns = model.shape[1]
    if place < columns:
        return f"column {model.column_name(place)}"
    return f"row {model.row_name(place - columns)}"
