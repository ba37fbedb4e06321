"""`pivotry.check`: the conditions of a result's verdict, and its grade."""

from __future__ import annotations

from typing import Any

import attrs
import numpy as np

from pivotry.certainty import remedies
from pivotry.certainty.answer import Grade
from pivotry.certainty.grade import graded, reason, same_objective
from pivotry.certificate.conditions import check_conditions
from pivotry.certificate.judge import check_crossed
from pivotry.certificate.verdict import Verdict
from pivotry.errors import require_type
from pivotry.model.arrays import as_floats
from pivotry.model.basis import Basis, BasisStatus
from pivotry.model.check import Check
from pivotry.model.model import Model
from pivotry.model.result import Result, Status
from pivotry.monitor import Monitor

_VECTORS = {
    Status.OPTIMAL: ("x", "duals"),
    Status.INFEASIBLE: ("ray",),
    Status.UNBOUNDED: ("x", "ray"),
}


def check(model: Model, result: Result) -> Check:
    """Whether the result's verdict holds for the model, and whether it is in doubt all the same.

    Nothing in the result is believed: its basis only says where to look for a proof. A result that
    has `exact` is checked in rationals, with no tolerance.
    """
    require_type(model, Model)
    require_type(result, Result)
    found = check_conditions(model, result)
    if not found.holds:
        return found
    basis = result.basis
    if basis is not None and (len(basis.rows), len(basis.columns)) != model.shape:
        basis = None
    fields: dict[str, Any] = {"objective": result.objective}
    exact = result.exact is not None or check_crossed(model) is not None
    if exact and result.exact is None and result.status != Status.INFEASIBLE:
        return _doubted(found, "some lower bound is above its upper bound")
    if not exact:
        fields |= {name: as_floats(getattr(result, name), name) for name in _VECTORS[result.status]}
    answer = graded(model, Verdict(result.status, found, fields, exact=exact), basis, Monitor())
    if answer.grade == Grade.SURE:
        return found
    from pivotry.exact.solve import solve_exactly

    ray, start = fields.get("ray"), basis or _guess(model, result)
    farkas, ray = (ray, None) if result.status == Status.INFEASIBLE else (None, ray)
    proof = solve_exactly(model, start, budget=remedies.LAST_BUDGET, farkas=farkas, ray=ray)
    if proof is None:
        return attrs.evolve(found, doubtful=True, reason=reason(answer))
    if proof.objective is None:
        return found if proof.status == result.status else _doubted(found, f"it is {proof.status}")
    if result.status == Status.OPTIMAL and same_objective(proof.objective, fields["objective"]):
        return found
    return _doubted(found, f"its optimum is {proof.objective:.12g}")


def _doubted(found: Check, truth: str) -> Check:
    why = f"the verdict holds only within the tolerances: with the model taken exactly, {truth}"
    return attrs.evolve(found, doubtful=True, reason=why)


def _guess(model: Model, result: Result) -> Basis | None:
    """Statuses from the point alone. Rationals put right what is wrong with them."""
    if result.x is None:
        return None
    point: Any = Result(model=model, status=result.status, x=as_floats(result.x, "x"))
    values = np.append(point.x, point.activities)
    below = values - np.append(model.column_lower, model.row_lower)
    above = np.append(model.column_upper, model.row_upper) - values
    room = np.append(np.minimum(below, above)[: model.shape[1]], point.slacks)
    resting = np.where(below <= above, BasisStatus.AT_LOWER, BasisStatus.AT_UPPER)
    statuses = np.where(room > 0.0, BasisStatus.BASIC, resting)
    return Basis(statuses[: model.shape[1]], statuses[model.shape[1] :])
