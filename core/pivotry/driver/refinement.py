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
from numpy.typing import NDArray

from pivotry.certificate import verdict
from pivotry.certificate.verdict import Verdict
from pivotry.driver.basic_solution import BasicSolution
from pivotry.driver.doubt import OBJECTIVE_ERROR, is_sure
from pivotry.driver.run import Run
from pivotry.driver.tally import Answer
from pivotry.model.arrays import Floats
from pivotry.model.basis import BasisStatus
from pivotry.model.model import Model
from pivotry.model.problem import Problem, Vertex
from pivotry.model.result import Status

Mask = NDArray[np.bool_]

# A round takes the largest error down to about this share, or hands it to the other side.
TOLERANCE = 1e-9
MAX_ROUNDS = 12
# A round may take as many iterations as the solve has so far, and this many more.
ITERATIONS = 1000
# Noise excuses an error up to this size in the scaled problem. A larger one may hide anything.
EXCUSABLE = 1e-9


class Refinement(NamedTuple):
    """The last answer, whose check may have failed, and whether no doubt about it is left."""

    answer: Answer
    sure: bool


def refine(run: Run, model: Model) -> Refinement:
    """Go on from the basis of the engine at work, which must hold this model."""
    problem, status = Problem.from_model(model), Status.OPTIMAL
    claim: Verdict | None = None
    with np.errstate(all="ignore"):  # Overflow ends as a failed check.
        for _ in range(MAX_ROUNDS):
            run.tally.count({"refinements": 1})
            solution = BasicSolution(problem, run.engine)
            lower, upper = solution.distances()
            excess = np.maximum(np.maximum(lower, -upper), 0.0)
            if (broken := excess > solution.values.noise).any():
                if status == Status.INFEASIBLE:
                    break
                _magnify_bounds(run, solution, broken, excess)
            elif (wrong := solution.wrong_prices() > solution.prices.noise).any():
                if status == Status.UNBOUNDED:
                    break
                _magnify_costs(run, solution, wrong)
            else:
                return _optimum(model, solution, excess)
            status = run.iterate("auto", TOLERANCE, TOLERANCE, ITERATIONS + run.iterations)
            if status == Status.INFEASIBLE:
                claim = verdict.infeasible(model, *run.engine.farkas_ray())
            elif status == Status.UNBOUNDED:
                claim = _unbounded(run, model, problem)
            elif status != Status.OPTIMAL:
                break
            if claim is not None and is_sure(claim):
                return Refinement(Answer.of(claim, run.engine.vertex()), True)
    vertex = run.engine.vertex()
    if status == Status.ITERATION_LIMIT and run.iterations_left <= 0:
        return Refinement(Answer(Status.ITERATION_LIMIT, vertex), False)
    answer = Answer.of(claim, vertex) if claim else Answer(Status.NUMERICAL_FAILURE, vertex)
    return Refinement(answer, False)


def _magnify_bounds(run: Run, solution: BasicSolution, broken: Mask, excess: Floats) -> None:
    """A violation within its noise is not pursued: that bound moves to its variable."""
    problem, (lower, upper) = solution.problem, solution.distances()
    m, n = problem.matrix.shape
    x = solution.values.high[:n].copy()
    run.engine.magnify(
        np.concatenate((problem.costs, np.zeros(m))),
        np.where(broken, lower, np.minimum(lower, 0.0)),
        np.where(broken, upper, np.maximum(upper, 0.0)),
        x,
        _zoom((excess / solution.value_unit)[broken]),
        1.0,
    )


def _magnify_costs(run: Run, solution: BasicSolution, wrong: Mask) -> None:
    errors = solution.wrong_prices()
    prices = np.where(solution.basic | ((errors > 0.0) & ~wrong), 0.0, solution.prices.high)
    zoom = _zoom((errors / solution.price_unit)[wrong])
    run.engine.magnify(prices, solution.lower, solution.upper, None, 1.0, zoom)


def _zoom(errors: Floats) -> float:
    """The power of two that takes the largest error to about 1, within what doubles can hold."""
    return math.ldexp(1.0, min(max(-math.frexp(errors.max())[1], 0), 300))


def _unbounded(run: Run, model: Model, problem: Problem) -> Verdict:
    ray = run.engine.improving_ray()
    x, remainders = _point(BasicSolution(problem, run.engine))
    claim = verdict.unbounded(model, x, *ray)
    return claim if claim.check.holds else verdict.unbounded(model, x, *ray, remainders)


def _optimum(model: Model, solution: BasicSolution, excess: Floats) -> Refinement:
    n, prices = model.shape[1], solution.prices
    x, remainders = _point(solution)
    errors = solution.wrong_prices()
    kept = ~(solution.basic | (errors > 0.0))[n:]
    status = solution.status.copy()
    pressed = ~solution.basic & (solution.lower == solution.upper)
    status[pressed] = np.where(prices.high < 0.0, BasisStatus.AT_UPPER, BasisStatus.AT_LOWER)[
        pressed
    ]
    vertex = Vertex(x, np.where(kept, prices.high[n:], 0.0), status[:n], status[n:])
    claim = verdict.optimal(model, vertex)
    if not claim.check.holds:
        claim = verdict.optimal(model, vertex, {"x": remainders, "duals": prices.low[n:]})
    excused = np.concatenate((excess / solution.value_unit, errors / solution.price_unit))
    sure = (
        claim.check.holds
        and solution.values.converged
        and prices.converged
        and excused.max(initial=0.0) <= EXCUSABLE
        and solution.objective_noise() <= OBJECTIVE_ERROR * max(1.0, abs(claim.fields["objective"]))
    )
    return Refinement(Answer.of(claim, vertex), sure)


def _point(solution: BasicSolution) -> tuple[Floats, Floats]:
    """x and its remainders, within the columns' bounds."""
    n = solution.problem.matrix.shape[1]
    (high, low, _, _), (lower, upper) = solution.values, solution.distances()
    x = np.select([lower >= 0.0, upper <= 0.0], [solution.lower, solution.upper], high)
    return x[:n] + 0.0, np.where((lower < 0.0) & (upper > 0.0), low, 0.0)[:n]
