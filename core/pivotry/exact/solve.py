"""Solve a model exactly, starting from a basis that floating point has found.

The plan is that of Applegate, Cook, Dash and Espinoza, "Exact solutions to linear programming
problems" (2007): solve the basis in rationals, and go on only if it is not what it seemed.
"""

import math
from collections.abc import Callable
from fractions import Fraction

import attrs
import numpy as np
from gmpy2 import mpq

from pivotry.exact.program import ONE, ZERO, Program, Scaled
from pivotry.exact.simplex import make_feasible, make_optimal
from pivotry.exact.vertex import Vertex
from pivotry.exact.work import BudgetSpent, Work
from pivotry.model.arrays import Floats, frozen
from pivotry.model.basis import Basis
from pivotry.model.exact import Exact, coprime_fraction
from pivotry.model.model import Model
from pivotry.model.result import Status

_NOTHING = Fraction(0)


@attrs.frozen(eq=False)
class Proof:
    """An exact verdict, and the doubles nearest to its numbers, which are infinite on overflow."""

    status: Status
    exact: Exact
    basis: Basis
    pivots: int
    work: float
    objective: float | None = None
    x: Floats | None = None
    duals: Floats | None = None
    reduced_costs: Floats | None = None
    ray: Floats | None = None


def solve_exactly(
    model: Model,
    basis: Basis | None,
    *,
    poll: Callable[[int], object] | None = None,
    budget: float | None = None,
) -> Proof | None:
    """The verdict on a model with no crossed bounds, from any basis of its shape.

    `poll` is often given the number of pivots, and may raise. `budget` is counted work, in units
    of very roughly a microsecond, and None is returned if it does not suffice.
    """
    if budget is not None and least_work(model) > budget:
        return None
    try:
        return _prove(model, Vertex(Program(model, Work(poll, budget)), basis))
    except BudgetSpent:
        return None


def least_work(model: Model) -> float:
    """A forecast of the work when the basis is optimal and its numbers are short."""
    return 0.5 * len(model.columns.value) + 3.0 * sum(model.shape)


def _prove(model: Model, vertex: Vertex) -> Proof:
    n, work = vertex.program.n, vertex.work
    objective = x = duals = reduced_costs = None
    if (ray := make_feasible(vertex)) is not None:
        status = Status.INFEASIBLE
    else:
        ray = make_optimal(vertex)
        status = Status.OPTIMAL if ray is None else Status.UNBOUNDED
        z, scale = vertex.primal()
        x = Scaled(z[:n], scale)
    if status == Status.OPTIMAL:
        sense = -ONE if model.maximize else ONE
        objective = sense * _dot(vertex.costs, z, work) / scale + mpq(repr(model.constant))
        rates, scale = vertex.reduced_costs()
        if model.maximize:
            rates = [-rate for rate in rates]
        reduced_costs, duals = Scaled(rates[:n], scale), Scaled(rates[n:], scale)
    unit_ray = None if ray is None else Scaled(ray, max(map(abs, ray)))
    statuses = np.array(vertex.status, np.int8)
    return Proof(
        status=status,
        exact=Exact(
            None if objective is None else _fraction(objective),
            *(_fractions(vector, work) for vector in (x, duals, unit_ray)),
        ),
        basis=Basis._trusted(statuses[:n], statuses[n:]),
        objective=None if objective is None else _nearest(objective, ONE),
        x=_doubles(x, work),
        duals=_doubles(duals, work),
        reduced_costs=_doubles(reduced_costs, work),
        ray=_doubles(unit_ray, work),
        pivots=work.pivots,
        work=work.spent,
    )


def _dot(costs: list[mpq], z: list[mpq], work: Work) -> mpq:
    total = ZERO
    for cost, value in zip(costs, z, strict=True):
        if cost and value:
            total += cost * value
            work.operate(1, total)
    return total


def _fraction(value: mpq) -> Fraction:
    return coprime_fraction(value.numerator, value.denominator)


def _fractions(vector: Scaled | None, work: Work) -> tuple[Fraction, ...] | None:
    if vector is None:
        return None
    fractions = [_NOTHING] * len(vector.values)
    for k, value in enumerate(vector.values):
        if value:
            value /= vector.scale
            work.operate(2, value)
            fractions[k] = _fraction(value)
    return tuple(fractions)


def _doubles(vector: Scaled | None, work: Work) -> Floats | None:
    if vector is None:
        return None
    doubles = [0.0] * len(vector.values)
    for k, value in enumerate(vector.values):
        if value:
            work.operate(2, vector.scale)
            doubles[k] = _nearest(value, vector.scale)
    return frozen(np.array(doubles, float))


def _nearest(value: mpq, scale: mpq) -> float:
    """Python rounds the quotient of two integers correctly, and needs no gcd for that."""
    try:
        return int(value.numerator * scale.denominator) / int(value.denominator * scale.numerator)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
