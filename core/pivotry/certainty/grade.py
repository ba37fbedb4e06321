"""The one function that grades a claim, and the words for each doubt."""

from __future__ import annotations

from pivotry.certainty import witness
from pivotry.certainty.answer import Answer, Grade
from pivotry.certainty.system import System
from pivotry.certificate.verdict import Verdict
from pivotry.model.basis import Basis
from pivotry.model.model import Model
from pivotry.model.problem import Vertex
from pivotry.model.result import Status
from pivotry.monitor import Monitor
from pivotry.simplex.engine import Engine

# A claim that fails the check is still worth reporting if its basis is sound, or if its
# backward error is at most this.
NEARBY = 1e-10
# The share by which a claim's objective may differ from that of its basis. Within the second, which
# the check of the reported objective allows, the claim takes the better figure.
SAME_OBJECTIVE = 1e-8
CORRECTION = 1e-10


def graded(
    model: Model,
    claim: Verdict,
    at: Vertex | Basis | None,
    monitor: Monitor,
    engine: Engine | None = None,
) -> Answer:
    """`at` is the claim's basis. An engine that holds the model's matrix may lend its factors."""
    if claim.exact and claim.check.holds:
        grade = Grade.SURE
    elif at is None or claim.exact:
        grade = Grade.TOLERATED
    elif isinstance(at, Vertex):
        grade = _of_basis(System(model, at.column_status, at.row_status, engine, monitor), claim)
    else:
        grade = _of_basis(System(model, at.columns, at.rows, engine, monitor), claim)
    if not claim.check.holds:
        near = grade > Grade.TOLERATED or claim.backward_error <= NEARBY
        grade = Grade.NEARBY if near else Grade.NONE
    return Answer(claim.status, at, claim, grade)


def _of_basis(system: System, claim: Verdict) -> Grade:
    status, fields = claim.status, claim.fields
    if status == Status.OPTIMAL:
        return _of_optimum(witness.optimum(system, fields["x"], fields["duals"]), claim)
    farkas = status == Status.INFEASIBLE
    feasible = farkas or witness.is_feasible(system, fields["x"])
    proved = feasible and witness.is_ray(system, fields["ray"], farkas)
    return Grade.SURE if proved else Grade.TOLERATED


def _of_optimum(found: tuple[float, bool] | None, claim: Verdict) -> Grade:
    if found is None:
        return Grade.TOLERATED
    objective, insensitive = found
    if not same_objective(objective, claim.fields["objective"]):
        return Grade.TOLERATED
    gap, size = abs(objective - claim.fields["objective"]), claim.objective_size
    if gap <= CORRECTION * size:
        claim.fields["objective"] = objective + 0.0
    elif size and claim.check.holds and gap > CORRECTION * max(1.0, size):
        # Refinement will mend the point too. A claim from elsewhere has no size, and is not mended.
        return Grade.TOLERATED
    return Grade.SURE if insensitive else Grade.SENSITIVE


def same_objective(true: float, claimed: float) -> bool:
    return abs(true - claimed) <= SAME_OBJECTIVE * max(1.0, abs(true))


def reason(answer: Answer) -> str:
    """Why an answer is doubtful."""
    assert answer.verdict is not None
    if answer.grade == Grade.NEARBY:
        failed = next(one for one in answer.verdict.check.violations if not one.holds)
        where = f" at {failed.where}" if failed.where else ""
        error = min(answer.verdict.backward_error, NEARBY)
        return (
            f"the verdict is true of a model within {error:.0e} of this "
            f"one, but the check of {failed.condition} fails{where}"
        )
    if answer.grade == Grade.SENSITIVE:
        return "the objective is so sensitive that the rounding of the model's numbers can move it"
    return "the verdict and the objective hold only within the tolerances of the check"
