"""Drive an engine to a verdict that passes the check, by safer and safer means."""

from __future__ import annotations

from pivotry.certificate import verdict
from pivotry.certificate.verdict import Verdict
from pivotry.driver.run import Run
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
    assert engine is not None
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


def prove(run: Run, problem: Problem, method: str) -> tuple[Verdict | Status, Vertex]:
    """The engine at work must hold the model's own problem."""
    outcome, vertex = _adjust_until_proved(run, method)
    if outcome is not Status.NUMERICAL_FAILURE:
        return outcome, vertex
    for remedy, keys, keep_basis in _remedies(run):
        run.warn(f"no answer passed the check, so the solve went on {remedy}")
        config = as_config(run.config, **{"pivot_threshold": SAFE_THRESHOLD, **keys})
        run.start_engine(problem, vertex if keep_basis else None, config)
        outcome, vertex = _adjust_until_proved(run, config.method)
        if outcome is not Status.NUMERICAL_FAILURE:
            break
    return outcome, vertex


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


def _adjust_until_proved(run: Run, method: str) -> tuple[Verdict | Status, Vertex]:
    engine = run.engine
    assert engine is not None
    primal, dual = run.config.primal_tolerance, run.config.dual_tolerance
    status, vertex = optimize(run, method)
    for attempt in range(ADJUSTMENTS + 1):
        if status.is_verdict:
            claim = make_claim(run, status, vertex)
            if claim.check.holds:
                return claim, vertex
        elif status != Status.NUMERICAL_FAILURE:
            return status, vertex
        engine.distrust(SAFE_THRESHOLD)
        if attempt == ADJUSTMENTS or (attempt and status == Status.NUMERICAL_FAILURE):
            break
        if attempt == 0:
            run.warn("the first answer failed the check, so the solve went on with safer settings")
        # A ray that proves nothing stems from an error within rounding: look past it.
        if status == Status.INFEASIBLE:
            primal *= 10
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
    return Status.NUMERICAL_FAILURE, vertex


def _tighter(tolerance: float, error: float) -> float:
    return max(min(tolerance, error or tolerance) / 100, MIN_TOLERANCE)


def make_claim(run: Run, status: Status, vertex: Vertex) -> Verdict:
    assert run.engine is not None
    if status == Status.OPTIMAL:
        return verdict.optimal(run.model, vertex)
    if status == Status.INFEASIBLE:
        return verdict.infeasible(run.model, *run.engine.farkas_ray())
    return verdict.unbounded(run.model, vertex, *run.engine.improving_ray())
