"""Iterative refinement for linear programs: go on pivoting where doubles see nothing wrong.

The basis is solved in twice the working precision. If a bound is then broken, the engine gets the
problem with that solution as its origin, magnified until the violation is about 1. If a price has
the wrong sign, it gets the prices as its costs, likewise magnified. Either problem has the same
optimal bases as the model.

A. M. Gleixner, D. E. Steffy and K. Wolter, "Iterative refinement for linear programming", INFORMS
Journal on Computing 28 (2016), 449-464.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from pivotry.certainty import witness
from pivotry.certainty.answer import Answer, Grade, Solving
from pivotry.certainty.claims import make_claim
from pivotry.certainty.grade import graded
from pivotry.certainty.system import System
from pivotry.certificate import verdict
from pivotry.model.arrays import Flags, Floats
from pivotry.model.basis import BasisStatus
from pivotry.model.model import Model
from pivotry.model.problem import Problem, Vertex
from pivotry.model.result import Status

# A round takes the largest error down to about this share, or hands it to the other side.
TOLERANCE = 1e-9
MAX_ROUNDS = 12
# A round may take as many iterations as the solve has so far, and this many more.
ITERATIONS = 1000


class Refined(NamedTuple):
    """The rows of a `Side.table`, by variable."""

    high: Floats
    low: Floats
    to_lower: Floats
    to_upper: Floats
    broken: Floats


def refine(run: Solving, model: Model, start: Answer) -> Answer:
    """Go on from the basis of the engine at work, or without one, from that of `start`."""
    problem, status = Problem.from_model(model), Status.OPTIMAL
    engine = run.engine if run.has_engine else run.restart(problem, start.vertex)
    (m, n), answer = model.shape, None
    ray: tuple[Floats, Floats] | None = None
    with np.errstate(all="ignore"):  # Overflow ends as a failed check.
        for _ in range(MAX_ROUNDS):
            run.count("refinements")
            vertex, values, prices = _solve_basis(run, model)
            if not np.isfinite([values.high, prices.high]).all():
                break
            value_unit, price_unit = engine.problem.units()
            if values.broken.any():
                if status == Status.INFEASIBLE:
                    break
                # A violation that does not matter is not pursued: that bound moves to its variable.
                broken, costs = values.broken != 0.0, np.append(problem.costs, np.zeros(m))
                lower = np.where(broken, values.to_lower, np.minimum(values.to_lower, 0.0))
                upper = np.where(broken, values.to_upper, np.maximum(values.to_upper, 0.0))
                zoom = _zoom(values.broken / value_unit)
                engine.magnify(costs, lower, upper, values.high[:n].copy(), zoom, 1.0)
            elif prices.broken.any() and ray is None:
                right = np.append(vertex.column_status, vertex.row_status) == _pointed(prices)
                costs = np.where(right | (prices.broken != 0.0), prices.high, 0.0)
                lower = np.append(problem.column_lower, problem.row_lower)
                upper = np.append(problem.column_upper, problem.row_upper)
                engine.magnify(costs, lower, upper, None, 1.0, _zoom(prices.broken / price_unit))
            else:
                return _claim(run, model, vertex, ray)
            status = run.iterate("auto", TOLERANCE, TOLERANCE, ITERATIONS + run.iterations)
            ray = engine.improving_ray() if status == Status.UNBOUNDED else None
            if status == Status.INFEASIBLE:
                answer = make_claim(run, model, status, engine.vertex())
                if answer.grade == Grade.SURE:
                    break
            elif status not in (Status.OPTIMAL, Status.UNBOUNDED):
                break
    if status == Status.ITERATION_LIMIT and run.iterations_left <= 0:
        return Answer(Status.ITERATION_LIMIT, engine.vertex())
    return answer or Answer(Status.NUMERICAL_FAILURE, engine.vertex())


def _solve_basis(
    run: Solving, model: Model, as_doubles: bool = False
) -> tuple[Vertex, Refined, Refined]:
    """The vertex keeps its signs: x is within its bounds, and no dual points away from its own."""
    engine, (m, n) = run.engine, model.shape
    engine.set_vectors(Problem.from_model(model))
    status = engine.factorize()
    system = System(model, status[:n], status[n:], engine, run.monitor)
    if as_doubles:
        system.take_doubles()
    values, prices = (Refined(*table) for table in witness.tables(system, np.zeros(n), np.zeros(m)))
    fixed = np.append(model.column_lower == model.column_upper, model.row_lower == model.row_upper)
    pressed = fixed & (status != BasisStatus.BASIC)
    status[pressed] = _pointed(prices)[pressed]
    x = np.clip(values.high[:n], model.column_lower, model.column_upper)
    duals = np.where(status == _pointed(prices), prices.high, 0.0)[n:]
    return Vertex(x, duals, status[:n], status[n:]), values, prices


def _pointed(prices: Refined) -> Flags:
    return np.where(prices.high < 0.0, BasisStatus.AT_UPPER, BasisStatus.AT_LOWER)


def _zoom(errors: Floats) -> float:
    """The power of two that takes the largest error to about 1, within what doubles can hold."""
    return math.ldexp(1.0, min(max(-math.frexp(np.abs(errors).max())[1], 0), 300))


def _claim(run: Solving, model: Model, vertex: Vertex, ray: tuple[Floats, Floats] | None) -> Answer:
    """An optimum, or with a ray, unboundedness. Where values are far above the bounds no doubles
    may pass the check, and the claim then gets their remainders.
    """
    n = model.shape[1]
    claim = verdict.unbounded(model, vertex.x, *ray) if ray else verdict.optimal(model, vertex)
    if not claim.check.holds:
        vertex, values, prices = _solve_basis(run, model, as_doubles=True)
        inside = (model.column_lower < vertex.x) & (vertex.x < model.column_upper)
        below = np.where(inside, values.low[:n], 0.0)
        if ray:
            claim = verdict.unbounded(model, vertex.x, *ray, below)
        else:
            claim = verdict.optimal(model, vertex, {"x": below, "duals": prices.low[n:]})
    return graded(model, claim, vertex, run.monitor, run.engine)
