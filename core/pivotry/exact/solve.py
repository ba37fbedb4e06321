"""Solve a model exactly, starting from a basis that floating point has found.

The plan is that of Applegate, Cook, Dash and Espinoza, "Exact solutions to linear programming
problems" (2007): solve the basis in rationals, and go on only if it is not what it seemed.
"""

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np
from gmpy2 import mpq

from pivotry.exact.basis import RationalBasis
from pivotry.exact.hints import farkas_weights, ray_steps
from pivotry.exact.meter import BudgetSpent, Meter
from pivotry.exact.program import Program
from pivotry.exact.simplex import farkas_ray, make_feasible, make_optimal
from pivotry.exact.vectors import ONE, Scaled, multiply, to_doubles, to_fractions
from pivotry.model.arrays import Floats
from pivotry.model.basis import Basis
from pivotry.model.exact import Exact
from pivotry.model.model import Model
from pivotry.model.result import Status


@attrs.frozen(eq=False)
class Proof:
    """An exact verdict, and the doubles nearest to its numbers, which are infinite on overflow."""

    status: Status
    exact: Exact
    basis: Basis
    pivots: int
    effort: float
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
    farkas: Floats | None = None,
    ray: Floats | None = None,
) -> Proof | None:
    """The verdict on a model with no crossed bounds, from any basis of its shape.

    `poll` is often given the number of pivots, and may raise. `budget` is the effort that the
    `Meter` allows, and None is returned if it does not suffice. `farkas` or `ray` is what
    floating point found at this basis, if it found no optimum. It only saves pivots.
    """
    if budget is not None and least_effort(model) > budget:
        return None
    try:
        rational = RationalBasis(Program(model, Meter(poll, budget)), basis)
        return _proof(rational, *_verdict(model, rational, farkas, ray))
    except BudgetSpent:
        return None


def least_effort(model: Model) -> float:
    """A low forecast: the effort of converting the model and passing over it once."""
    return 40 + 0.1 * len(model.columns.value) + 1.5 * sum(model.shape)


def _proof(basis: RationalBasis, status: Status, vectors: dict[str, Scaled]) -> Proof:
    n, meter = basis.program.n, basis.meter
    doubles: dict[str, Any] = {key: to_doubles(one, meter) for key, one in vectors.items()}
    vectors.pop("reduced_costs", None)
    fractions: dict[str, Any] = {key: to_fractions(one, meter) for key, one in vectors.items()}
    if status == Status.OPTIMAL:
        doubles["objective"] = float(doubles["objective"][0])
        fractions["objective"] = fractions["objective"][0]
    statuses = np.array(basis.status, np.int8)
    final = Basis._trusted(statuses[:n], statuses[n:])
    return Proof(status, Exact(**fractions), final, meter.pivots, meter.spent, **doubles)


def _verdict(
    model: Model, basis: RationalBasis, farkas: Floats | None, hint: Floats | None
) -> tuple[Status, dict[str, Scaled]]:
    """The status and its fields, with the objective as a vector of one entry."""
    n, meter = model.shape[1], basis.meter
    weights = {} if farkas is None else farkas_weights(model.columns, farkas)
    ray = farkas_ray(basis, weights) if weights else None
    if ray := ray or make_feasible(basis, weights):
        return Status.INFEASIBLE, {"ray": Scaled(ray, max(map(abs, ray)))}
    ray = make_optimal(basis, {} if hint is None else ray_steps(model.columns, hint))
    z, scale = basis.primal()
    x = Scaled(z[:n], scale)
    if ray is not None:
        return Status.UNBOUNDED, {"x": x, "ray": Scaled(ray, max(map(abs, ray)))}
    sense = -ONE if model.maximize else ONE
    objective = mpq(repr(model.constant)) * scale
    for cost, value in zip(basis.costs, z, strict=True):
        if value and cost:
            objective += sense * cost * value
            meter.operate(1, objective)
    rates, dual_scale = basis.reduced_costs()
    rates = multiply(rates, sense, meter)
    return Status.OPTIMAL, {
        "objective": Scaled([objective], scale),
        "x": x,
        "duals": Scaled(rates[n:], dual_scale),
        "reduced_costs": Scaled(rates[:n], dual_scale),
    }
