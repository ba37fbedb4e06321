"""The ranges of costs and right-hand sides over which an optimal basis stays optimal."""

from __future__ import annotations

from typing import Any, Literal

import attrs
import numpy as np

from pivotry.driver.run import Run
from pivotry.driver.solve import require_fit
from pivotry.errors import ModelError, require_type
from pivotry.model.arrays import Floats, frozen
from pivotry.model.basis import Basis, BasisStatus
from pivotry.model.model import Model
from pivotry.model.problem import Vertex
from pivotry.model.result import Result, Status
from pivotry.simplex.ranges import bound_steps, cost_steps
from pivotry.strategy.config import Config

# The result has passed its check, so its basis is kept unless it is clearly off. The scaling here
# may not be the solve's, and so this is looser than the solve's tolerances.
ACCEPTED_ERROR = 1e-6
# An end of a range that is this small beside the value it was computed from is zero.
CANCELLATION = 1e-13


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Ranging:
    """The range of each cost and each right-hand side within which `basis` stays optimal.

    A row's right-hand side `rhs` is the bound that `rhs_side` names: `lower` or `upper`, `both`
    for an equality, or `none` for a free row, whose `rhs` is NaN. Of a ranged row's two bounds it
    is the one that binds, or else the nearer.
    """

    model: Model
    basis: Basis
    cost_lower: Floats
    cost_upper: Floats
    rhs: Floats
    rhs_side: tuple[str, ...]
    rhs_lower: Floats
    rhs_upper: Floats

    def by_name(self, ranges: Literal["costs", "rhs"] = "costs") -> dict[str, tuple[float, float]]:
        """The lower and upper ends, keyed by the names of the columns or of the rows."""
        if ranges == "costs":
            names, lower, upper = self.model.column_names, self.cost_lower, self.cost_upper
        elif ranges == "rhs":
            names, lower, upper = self.model.row_names, self.rhs_lower, self.rhs_upper
        else:
            raise ModelError(f"no ranges {ranges!r}: choose costs or rhs")
        return dict(zip(names, zip(lower.tolist(), upper.tolist(), strict=True), strict=True))

    def to_dict(self) -> dict[str, Any]:
        """Plain data, fit for JSON: None stands for no limit."""
        costs = zip(self.by_name("costs").items(), self.model.costs.tolist(), strict=True)
        rows = zip(self.by_name("rhs").items(), self.rhs.tolist(), self.rhs_side, strict=True)
        return {
            "costs": {name: _entry(value, *ends) for (name, ends), value in costs},
            "rhs": {
                name: {"side": side, **_entry(value, *ends)} for (name, ends), value, side in rows
            },
        }

    def __repr__(self) -> str:
        return f"<Ranging: {len(self.cost_lower)} costs, {len(self.rhs)} right-hand sides>"


def ranging(result: Result) -> Ranging:
    """How far each cost and each right-hand side of an optimal result can move, one at a time.

    Within a cost's range `x` stays optimal. Within a right-hand side's range the duals do, so the
    objective changes at the rate of the row's dual.
    """
    require_type(result, Result)
    if result.status != Status.OPTIMAL:
        raise ModelError(f"ranging needs an optimal result, but this one is {result.status}")
    if result.basis is None:
        raise ModelError("ranging needs the result's basis, but this one has none")
    model = result.model
    require_fit(result.basis, model)
    run = Run(model, Config())
    engine = run.start(run.scale(run.problem), result.basis)
    primal, dual = (
        max(ACCEPTED_ERROR, result.strategies.get(key, 0.0))
        for key in ("primal_tolerance", "dual_tolerance")
    )
    if (status := run.iterate("auto", primal, dual)) != Status.OPTIMAL:
        raise ModelError(f"ranging failed: going on from the result's basis ends as {status}")
    vertex = engine.vertex()
    steps = cost_steps(engine)
    cost_lower, cost_upper = _ends(model.costs, steps[:, ::-1] if model.maximize else steps)
    return Ranging(
        model=model,
        basis=Basis(vertex.column_status, vertex.row_status) if run.iterations else result.basis,
        cost_lower=frozen(cost_lower),
        cost_upper=frozen(cost_upper),
        **_right_hand_sides(model, vertex, bound_steps(engine)),
    )


def _right_hand_sides(model: Model, vertex: Vertex, steps: Floats) -> dict[str, Any]:
    lower, upper, status = model.row_lower, model.row_upper, vertex.row_status
    matrix = model.columns
    terms = vertex.x[matrix.entry_columns()] * matrix.value
    activity = np.clip(np.bincount(matrix.index, terms, len(lower)), lower, upper)
    basic, equality = status == BasisStatus.BASIC, lower == upper
    free = np.isinf(lower) & np.isinf(upper)
    is_upper = np.where(basic, upper - activity <= activity - lower, status == BasisStatus.AT_UPPER)
    rhs = np.where(free, np.nan, np.where(is_upper, upper, lower))
    least, most = _ends(rhs, steps)
    # A binding bound cannot pass its partner. One that does not bind can come up to the activity.
    least = np.where(is_upper & ~equality, np.maximum(least, lower), least)
    most = np.where(~is_upper & ~equality, np.minimum(most, upper), most)
    least = np.where(basic & (is_upper | equality), activity, least)
    most = np.where(basic & (~is_upper | equality), activity, most)
    sides = np.select([free, equality, is_upper], ["none", "both", "upper"], "lower")
    return {
        "rhs": frozen(rhs),
        "rhs_side": tuple(sides.tolist()),
        "rhs_lower": frozen(np.where(free, -np.inf, least)),
        "rhs_upper": frozen(np.where(free, np.inf, most)),
    }


def _ends(values: Floats, steps: Floats) -> tuple[Floats, Floats]:
    lower, upper = (
        np.where(np.abs(end) <= CANCELLATION * np.abs(values), 0.0, end)
        for end in (values - steps[:, 0], values + steps[:, 1])
    )
    return lower, upper


def _entry(*numbers: float) -> dict[str, float | None]:
    pairs = zip(("value", "lower", "upper"), numbers, strict=True)
    return {key: number if abs(number) < np.inf else None for key, number in pairs}
