"""Drive an engine to a verdict that passes the check, by safer and safer means."""

from __future__ import annotations

from pivotry.certificate import verdict
from pivotry.certificate.verdict import Verdict
from pivotry.driver.run import Run
from pivotry.driver.tally import Answer
from pivotry.model.model import Model
from pivotry.model.problem import Problem, Vertex
from pivotry.model.result import Status
from pivotry.strategy.config import DEFAULTS, as_config

# Errors within the working tolerances can still cost digits of the objective, and a few more
# iterations usually take them down to this.
POLISHED = 1e-9
# Below this a tolerance would chase rounding error.
MIN_TOLERANCE = 1e-14
# How often the tolerances are adjusted on one engine, and the pivot threshold meanwhile.
ADJUSTMENTS = 4
SAFE_THRESHOLD = 0.5


def optimize(run: Run, method: str) -> tuple[Status, Vertex]:
    """Run the engine at the working tolerances, and polish an optimum that it had to look for."""
    engine, config = run.engine, run.config
    before = engine.iterations
    status = run.iterate(method, config.primal_tolerance, config.dual_tolerance)
    vertex = engine.vertex()
    rough = max(engine.primal_error, engine.dual_error) > POLISHED
    if status == Status.OPTIMAL and rough and engine.iterations > before:
        primal, dual = min(config.primal_tolerance, POLISHED), min(config.dual_tolerance, POLISHED)
        budget = 100 + (engine.iterations - before) // 4
        if run.iterate("auto", primal, dual, budget) == Status.OPTIMAL:
            vertex = engine.vertex()
    return status, vertex


def make_claim(run: Run, model: Model, status: Status, vertex: Vertex) -> Verdict | None:
    """A verdict with its check. A ray comes from the engine, which must then hold this model."""
    if status == Status.OPTIMAL:
        return verdict.optimal(model, vertex)
    if status == Status.INFEASIBLE and run.has_engine:
        return verdict.infeasible(model, *run.engine.farkas_ray())
    if status == Status.UNBOUNDED and run.has_engine:
        return verdict.unbounded(model, vertex, *run.engine.improving_ray())
    return None


def prove(run: Run, model: Model, method: str) -> Answer:
    """Optimize, check and recover. The engine at work must hold this model."""
    status, vertex = optimize(run, method)
    return recover(run, model, status, vertex, make_claim(run, model, status, vertex))


def recover(
    run: Run, model: Model, status: Status, vertex: Vertex, claim: Verdict | None
) -> Answer:
    """The claim if it holds, or else what the remedies lead to."""
    answer = _adjust_until_proved(run, model, status, vertex, claim)
    if answer.status != Status.NUMERICAL_FAILURE:
        return answer
    for remedy, keys, keep_basis in _remedies(run):
        run.announce_remedy(f"no answer passed the check, so the solve went on {remedy}")
        config = as_config(run.config, **{"pivot_threshold": SAFE_THRESHOLD, **keys})
        setup = run.scale(Problem.from_model(model), config)
        run.start(setup, answer.vertex if keep_basis else None)
        status, vertex = optimize(run, config.method)
        claim = make_claim(run, model, status, vertex)
        answer = _adjust_until_proved(run, model, status, vertex, claim)
        if answer.status != Status.NUMERICAL_FAILURE:
            break
    return answer


def _remedies(run: Run) -> list[tuple[str, dict[str, object], bool]]:
    """What to say, what to change, and whether to go on from the basis reached."""
    usual = {"scaler": DEFAULTS["scaler"]}
    other = {"scaler": "none"} if run.config.scaler.name == DEFAULTS["scaler"] else usual
    method = "dual" if run.config.method == "primal" else "primal"
    return [
        ("with other scaling", {**other, "method": "auto"}, True),
        (f"by the {method} method from the start", {**usual, "method": method}, False),
        ("from the start with other scaling", {**other, "seed": run.config.seed ^ 1}, False),
    ]


def _adjust_until_proved(
    run: Run, model: Model, status: Status, vertex: Vertex, claim: Verdict | None
) -> Answer:
    engine = run.engine
    primal, dual = run.config.primal_tolerance, run.config.dual_tolerance
    for attempt in range(ADJUSTMENTS + 1):
        if claim is not None and claim.check.holds:
            return Answer.proved(claim, vertex)
        if claim is None and status != Status.NUMERICAL_FAILURE:
            return Answer(status, vertex)
        engine.distrust(SAFE_THRESHOLD)
        if attempt == ADJUSTMENTS or (attempt and status == Status.NUMERICAL_FAILURE):
            break
        if attempt == 0:
            run.announce_remedy(
                "the first answer failed the check, so the solve went on with safer settings"
            )
        # A ray that proves nothing stems from an error within rounding: look past it.
        if status == Status.INFEASIBLE:
            primal *= 10
        elif claim is None:
            pass
        elif status == Status.OPTIMAL:
            failed = {v.condition for v in claim.check.violations if not v.holds}
            if failed != {"dual feasibility"}:
                primal = _tighter(primal, engine.primal_error)
            if failed != {"primal feasibility"}:
                dual = _tighter(dual, engine.dual_error)
        elif status == Status.UNBOUNDED and not claim.check.violations[0].holds:
            primal = _tighter(primal, primal)
        elif status == Status.UNBOUNDED:
            dual *= 10
        status = run.iterate("auto", primal, dual)
        vertex = engine.vertex()
        claim = make_claim(run, model, status, vertex)
    return Answer(Status.NUMERICAL_FAILURE, vertex)


def _tighter(tolerance: float, error: float) -> float:
    return max(min(tolerance, error or tolerance) / 100, MIN_TOLERANCE)
