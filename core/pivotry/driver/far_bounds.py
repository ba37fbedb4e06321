"""Bounds such as 1e15 that stand in for "none".

A variable that rests on one swamps the digits of all that share a row with it. So where its price
does not hold it at such a bound, the answer is sought again without that bound.
"""

from __future__ import annotations

import attrs
import numpy as np

from pivotry.certainty.answer import Answer, Grade
from pivotry.certainty.claims import make_claim, optimize
from pivotry.driver.run import Run
from pivotry.model.arrays import Flags, Floats
from pivotry.model.basis import BasisStatus
from pivotry.model.kernels import largest_finite, largest_magnitude
from pivotry.model.problem import Vertex
from pivotry.model.result import Status
from pivotry.model.stand_ins import stand_in

# Values below this are harmless, whatever they rest on.
HARMLESS = 1e5


def leave_far_bounds(run: Run, answer: Answer) -> Answer:
    """A sounder answer if one is called for and passes the check, or else the one given."""
    status, vertex, claim, grade = answer
    if not isinstance(vertex, Vertex) or largest_magnitude(vertex.x) < HARMLESS:
        return answer
    fields = claim.fields if claim else {}
    if status == Status.ITERATION_LIMIT or (status == Status.INFEASIBLE and answer.holds):
        return answer
    problem, tolerance = run.problem, run.config.dual_tolerance
    sides = problem.row_lower, problem.row_upper, problem.column_lower, problem.column_upper
    if max(map(largest_finite, sides)) < stand_in(1.0):
        return answer
    far = stand_in(_smallest(sides) if grade == Grade.SURE else 1.0)
    column_lower, column_upper, column_rests = _relaxed(
        problem.column_lower,
        problem.column_upper,
        vertex.column_status,
        np.abs(fields.get("reduced_costs", 0.0)) <= tolerance,
        far,
    )
    row_lower, row_upper, row_rests = _relaxed(
        problem.row_lower,
        problem.row_upper,
        vertex.row_status,
        np.abs(fields.get("duals", 0.0)) <= tolerance,
        far,
    )
    if not (column_rests or row_rests):
        return answer

    relaxed = attrs.evolve(
        problem,
        column_lower=column_lower,
        column_upper=column_upper,
        row_lower=row_lower,
        row_upper=row_upper,
    )
    run.restart(relaxed, vertex)
    nearer = make_claim(run, run.model, *optimize(run, "auto"))
    run.retire_engine()
    return nearer if nearer.holds or nearer.status == Status.ITERATION_LIMIT else answer


def _smallest(sides: tuple[Floats, ...]) -> float:
    sizes = np.abs(np.concatenate(sides))
    return float(sizes.min(initial=np.inf, where=sizes > 0.0))


def _relaxed(
    lower: Floats, upper: Floats, statuses: Flags, idle: np.ndarray | np.bool_, far: float
) -> tuple[Floats, Floats, bool]:
    """The bounds less the far ones of idle variables, and whether any rests on one of those."""
    idle = idle & (lower < upper)
    below, above = idle & (lower <= -far), idle & (upper >= far)
    rests = below & (statuses == BasisStatus.AT_LOWER) | above & (statuses == BasisStatus.AT_UPPER)
    return np.where(below, -np.inf, lower), np.where(above, np.inf, upper), bool(rests.any())
