"""The step into rational arithmetic, on request or to settle doubt. It is imported when needed."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from pivotry.certainty.answer import Answer, Grade, IterationLimit, Solving
from pivotry.certainty.grade import graded
from pivotry.certificate.conditions import check_conditions
from pivotry.certificate.exact import check_exactly
from pivotry.certificate.verdict import Verdict
from pivotry.exact.solve import Proof, solve_exactly
from pivotry.model.exact import Exact
from pivotry.model.model import Model
from pivotry.model.result import Result, Status


def prove_exactly(run: Solving, model: Model, answer: Answer) -> Answer:
    """The exact verdict on the model, from where floating point has got to."""
    proved = answer.verdict
    if proved is not None and "exact" in proved.fields:
        return answer
    if proved is not None and proved.check.violations[0].condition == "crossed bounds":
        exact = Exact(ray=(Fraction(0),) * model.shape[0])
        return answer._replace(verdict=proved._replace(fields=proved.fields | {"exact": exact}))
    return settle_exactly(run, model, answer, None) or Answer(Status.NUMERICAL_FAILURE, None)


def settle_exactly(
    run: Solving, model: Model, answer: Answer, budget: float | None
) -> Answer | None:
    """The true verdict, unless it costs more than `budget`, in about microseconds of effort.

    Within a budget, the fractions are kept only if the doubles nearest to them prove nothing.
    """
    ray = answer.verdict.fields.get("ray") if answer.verdict else None
    farkas, ray = (ray, None) if answer.status == Status.INFEASIBLE else (None, ray)
    try:
        with run.rationals(answer) as poll:
            proof = solve_exactly(
                model, answer.basis, poll=poll, budget=budget, farkas=farkas, ray=ray
            )
            if proof is None:
                return None
            poll(proof.pivots)
            claim = _claim(model, proof, budget is None)
    except IterationLimit:
        return Answer(Status.ITERATION_LIMIT, answer.basis)
    except MemoryError:
        if budget is None:
            raise
        return None
    if proof.pivots and run.has_engine:
        run.engine.set_basis(proof.basis.columns, proof.basis.rows)
    settled = graded(model, claim, proof.basis, run.monitor)
    return settled if settled.grade == Grade.SURE else None


def _claim(model: Model, proof: Proof, keep_fractions: bool) -> Verdict:
    names = "objective", "x", "duals", "reduced_costs", "ray"
    fields: dict[str, Any] = {name: getattr(proof, name) for name in names}
    if not keep_fractions:
        rounded = check_conditions(model, Result(model=model, status=proof.status, **fields))
        if rounded.holds:
            return Verdict(proof.status, rounded, fields, exact=True)
    exactly = check_exactly(model, proof.status, proof.exact)
    return Verdict(proof.status, exactly, fields | {"exact": proof.exact}, exact=True)
