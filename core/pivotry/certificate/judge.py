"""Hold what was measured against the tolerances. Compiled, as every solve pays for it."""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pivotry.memory import doubles_of

from pivotry.certificate.measures import Found
from pivotry.model.check import Check, Violation
from pivotry.model.kernels import assemble
from pivotry.model.model import Model

# docs/verdicts.md explains these.
SOLUTION_TOLERANCE = 1e-7
RAY_TOLERANCE = 1e-10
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


def check_crossed(model: Model) -> Check | None:
    """The proof of infeasibility by one pair of bounds, if there is one."""
    place = first_crossed(model.column_lower, model.column_upper)
    if place < 0 and (row := first_crossed(model.row_lower, model.row_upper)) >= 0:
        place = model.shape[1] + row
    if place < 0:
        return None
    return Check(True, (Violation("crossed bounds", 0.0, 0.0, _name_of(model, place)),))


def judge(model: Model, found: Found) -> Check:
    """`found` is taken over."""
    holds = True
    for condition, (amount, _) in found.items():
        holds = holds and bool(amount <= TOLERANCES[condition])
    later = _violations, model, found
    return assemble(
        Check, {"holds": holds, "doubtful": False, "reason": None, "_violations": later}
    )


def _violations(model: Model, found: Found) -> tuple[Violation, ...]:
    return tuple(
        [
            Violation(condition, amount, TOLERANCES[condition], _name_of(model, place))
            for condition, (amount, place) in found.items()
        ]
    )


@cython.ccall
def first_crossed(lower_bounds: Any, upper_bounds: Any) -> cython.Py_ssize_t:
    """The first pair of bounds that no value fits, or -1."""
    lower, upper = doubles_of(lower_bounds), doubles_of(upper_bounds)
    for k in range(len(lower_bounds)):
        if lower[k] > upper[k] or lower[k] == INFINITY or upper[k] == -INFINITY:
            return k
    return -1


@cython.cfunc
def _name_of(model: Model, place: cython.Py_ssize_t) -> Any:
    if place < 0:
        return None
    columns = model.shape[1]
    if place < columns:
        return f"column {model.column_name(place)}"
    return f"row {model.row_name(place - columns)}"
