"""Solve a model exactly, starting from a basis that floating point has found.

The plan is that of Applegate, Cook, Dash and Espinoza, "Exact solutions to linear programming
problems" (2007): solve the basis in rationals, and go on only if it is not what it seemed.
"""

import heapq
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np
from gmpy2 import lcm, mpq

from pivotry.errors import OutOfMemoryError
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

# What the check takes for each short number, with its place in the arrays.
CHECK_BYTES = 160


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
    `Meter` allows, and None is returned if it or memory does not suffice. With no budget, a lack of
    memory is an error. `farkas` or `ray` is what floating point found at this basis, if it found no
    optimum. It only saves pivots.
    """
    if budget is not None and least_effort(model) > budget:
        return None
    meter = Meter(poll, budget)
    try:
        proof = _proof(model, RationalBasis(Program(model, meter), basis), farkas, ray)
        meter.find_room(_bytes_to_check(model, proof))
        return proof
    except BudgetSpent:
        return None
    except MemoryError:
        if budget is not None:
            return None
    # Raised out here, so that the error does not keep the numbers alive.
    raise OutOfMemoryError("out of memory in rational arithmetic")


def least_effort(model: Model) -> float:
    """A low forecast: the effort of converting the model and passing over it once."""
    return 40 + 0.1 * len(model.columns.value) + 1.5 * sum(model.shape)


def _bytes_to_check(model: Model, proof: Proof) -> float:
    """A proof is of no use unchecked, and its check has no meter.

    That clears a vector's longest denominators. It then holds the vector twice, its product with
    the matrix, and the bounds or costs times the same denominator.
    """
    exact, (m, n) = proof.exact, model.shape
    bounds = np.concatenate(
        (model.column_lower, model.column_upper, model.row_lower, model.row_upper)
    )
    beside_x = m + np.count_nonzero(bounds[np.isfinite(bounds)])
    beside_y = n + 2 * np.count_nonzero(model.costs)
    beside_ray = n if proof.status == Status.INFEASIBLE else m
    total = 0.0
    for vector, beside in (exact.x, beside_x), (exact.duals, beside_y), (exact.ray, beside_ray):
        if ratios := [value.as_integer_ratio() for value in vector or () if value]:
            common = lcm(*heapq.nlargest(16, {below for _, below in ratios}))
            bits = common.bit_length() + max(
                0, *[a.bit_length() - b.bit_length() for a, b in ratios]
            )
            total += (2 * len(ratios) + beside) * bits / 8
    return total + CHECK_BYTES * (len(model.columns.value) + 4 * (m + n))


def _proof(model: Model, basis: RationalBasis, farkas: Floats | None, ray: Floats | None) -> Proof:
    status, vectors = _verdict(model, basis, farkas, ray)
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
