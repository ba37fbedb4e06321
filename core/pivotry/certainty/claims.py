"""From the engine to a graded claim."""

from __future__ import annotations

from pivotry.certainty.answer import Answer, Solving
from pivotry.certainty.grade import graded
from pivotry.certificate import verdict
from pivotry.model.model import Model
from pivotry.model.problem import Vertex
from pivotry.model.result import Status

# Errors within the working tolerances would leave doubt, and a few more iterations usually take
# them down to this.
POLISHED = 1e-9


def optimize(run: Solving, method: str) -> tuple[Status, Vertex]:
    """Run the engine at the working tolerances, and polish an optimum that it had to look for."""
    engine, config = run.engine, run.config
    before = engine.iterations
    status = run.iterate(method, config.primal_tolerance, config.dual_tolerance)
    vertex = engine.vertex()
    if status == Status.OPTIMAL and engine.error > POLISHED and engine.iterations > before:
        primal, dual = min(config.primal_tolerance, POLISHED), min(config.dual_tolerance, POLISHED)
        budget = 100 + (engine.iterations - before) // 4
        if run.iterate("auto", primal, dual, budget) == Status.OPTIMAL:
            vertex = engine.vertex()
    return status, vertex


def make_claim(run: Solving, model: Model, status: Status, vertex: Vertex) -> Answer:
    """If an engine is at work, it must hold this model's matrix. A ray needs one."""
    engine = run.engine if run.has_engine else None
    if status == Status.OPTIMAL:
        claim = verdict.optimal(model, vertex)
    elif status == Status.INFEASIBLE and engine:
        claim = verdict.infeasible(model, *engine.farkas_ray())
    elif status == Status.UNBOUNDED and engine:
        claim = verdict.unbounded(model, vertex.x, *engine.improving_ray())
    else:
        return Answer(status, vertex)
    return graded(model, claim, vertex, run.monitor, engine)
