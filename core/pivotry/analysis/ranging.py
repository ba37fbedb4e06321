"""The ranges of costs and right-hand sides over which an optimal basis stays optimal."""

from __future__ import annotations

from typing import Any, Literal

import attrs
import numpy as np
from numpy.typing import NDArray

from pivotry.analysis.ends import AT_UPPER, FREE, Ends
from pivotry.analysis.float_ranges import range_in_floats
from pivotry.driver.run import Run
from pivotry.driver.solve import require_fit
from pivotry.errors import ModelError, OutOfMemoryError, require_type
from pivotry.model.arrays import Floats, frozen
from pivotry.model.basis import Basis
from pivotry.model.model import Model
from pivotry.model.result import Result, Status
from pivotry.monitor import TimeLimitReached
from pivotry.strategy.config import Config

# The effort, in about microseconds, that rationals may take where floating point leaves doubt.
RATIONAL_BUDGET = 5e6
# A warning names this many columns, and this many rows.
MOST_NAMES = 5


def _none_of(ends: str) -> Any:
    return attrs.Factory(lambda self: np.zeros(len(getattr(self, ends)), bool), takes_self=True)


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Ranging:
    """The range of each cost and each right-hand side within which `basis` stays optimal.

    A row's right-hand side `rhs` is the bound that `rhs_side` names: `lower` or `upper`, `both`
    for an equality, or `none` for a free row, whose `rhs` is NaN. Of a ranged row's two bounds it
    is the one that binds, or else the nearer. `cost_doubtful` and `rhs_doubtful` mark the ranges
    that could not be made sure.
    """

    model: Model
    basis: Basis
    cost_lower: Floats
    cost_upper: Floats
    rhs: Floats
    rhs_side: tuple[str, ...]
    rhs_lower: Floats
    rhs_upper: Floats
    cost_doubtful: NDArray[np.bool_] = attrs.field(default=_none_of("cost_lower"))
    rhs_doubtful: NDArray[np.bool_] = attrs.field(default=_none_of("rhs_lower"))
    warnings: tuple[str, ...] = ()

    @property
    def doubtful(self) -> bool:
        """Whether some range could not be made sure. A warning says which, and why."""
        return bool(self.cost_doubtful.any() or self.rhs_doubtful.any())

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
        data: dict[str, Any] = {
            "costs": {name: _entry(value, *ends) for (name, ends), value in costs},
            "rhs": {
                name: {"side": side, **_entry(value, *ends)} for (name, ends), value, side in rows
            },
        }
        for j in np.flatnonzero(self.cost_doubtful).tolist():
            data["costs"][self.model.column_name(j)]["doubtful"] = True
        for i in np.flatnonzero(self.rhs_doubtful).tolist():
            data["rhs"][self.model.row_name(i)]["doubtful"] = True
        return data | {"doubtful": self.doubtful, "warnings": list(self.warnings)}

    def __repr__(self) -> str:
        sizes = f"{len(self.cost_lower)} costs, {len(self.rhs)} right-hand sides"
        return f"<Ranging: {sizes}{', doubtful' * self.doubtful}>"


def ranging(result: Result, *, time_limit: float | None = None) -> Ranging:
    """How far each cost and each right-hand side of an optimal result can move, one at a time.

    Within a cost's range `x` stays optimal. Within a right-hand side's range the duals do, so the
    objective changes at the rate of the row's dual. After an exact solve the ends are exact too.
    A range that is not reached within `time_limit` seconds is doubtful, and holds only its value.
    """
    require_type(result, Result)
    if result.status != Status.OPTIMAL:
        raise ModelError(f"ranging needs an optimal result, but this one is {result.status}")
    if result.basis is None:
        raise ModelError("ranging needs the result's basis, but this one has none")
    model, n = result.model, result.model.shape[1]
    require_fit(result.basis, model)
    config = Config(time_limit=time_limit)
    keys = "primal_tolerance", "dual_tolerance"
    tolerance = max(max(getattr(config, key), result.strategies.get(key, 0.0)) for key in keys)
    found = Ends(model, result.basis, tolerance)
    cause = _fill(found, Run(model, config), bool(result.strategies.get("exact")))
    doubtful = ~found.sure
    if fault := "the result itself is doubtful" if result.doubtful else found.fault:
        cause, doubtful = fault, np.ones_like(doubtful)
    doubtful.flags.writeable = False
    cost_lower, cost_upper = _around(model.costs, found.ends[:n])
    return Ranging(
        model=model,
        basis=result.basis,
        cost_lower=frozen(cost_lower),
        cost_upper=frozen(cost_upper),
        **_right_hand_sides(found),
        cost_doubtful=doubtful[:n],
        rhs_doubtful=doubtful[n:],
        warnings=(f"{cause}, so {_which(model, doubtful)}",) if doubtful.any() else (),
    )


def _fill(found: Ends, run: Run, exact: bool) -> str:
    """Floating point, and then rationals for the rest. Returns why any range is left in doubt."""
    evident = found.sure.copy()
    try:
        try:
            range_in_floats(found, run)
        finally:
            if exact:  # Its ends stand in for those that the time limit cuts off.
                found.sure = evident
        if not found.sure.all():
            from pivotry.analysis.exact_ranges import range_exactly

            range_exactly(found, run.monitor.check, None if exact else RATIONAL_BUDGET)
    except TimeLimitReached:
        return "the time limit was reached"
    except MemoryError as error:
        raise OutOfMemoryError(str(error) or "out of memory") from None
    return "rounding errors could not be ruled out without an exact solve"


def _which(model: Model, doubtful: NDArray[np.bool_]) -> str:
    if doubtful.all():
        return "all the ranges are doubtful"
    n, parts = model.shape[1], []
    for kind, flags, name in (
        ("column", doubtful[:n], model.column_name),
        ("row", doubtful[n:], model.row_name),
    ):
        if places := np.flatnonzero(flags).tolist():
            names = ", ".join(map(name, places[:MOST_NAMES]))
            more = f" and {len(places) - MOST_NAMES:,} more" if len(places) > MOST_NAMES else ""
            parts.append(f"for {kind}{'s' * (len(places) > 1)} {names}{more}")
    return f"the ranges are doubtful {', and '.join(parts)}"


def _right_hand_sides(found: Ends) -> dict[str, Any]:
    model, n = found.model, found.model.shape[1]
    lower, upper, status, ends = model.row_lower, model.row_upper, found.status[n:], found.ends[n:]
    loose, equality = found.basic[n:] | (status == FREE), lower == upper
    free = np.isinf(lower) & np.isinf(upper)
    known = np.isfinite(ends[:, 0])
    activity = np.clip(np.where(known, ends[:, 0], 0.0), lower, upper)
    is_upper = np.where(loose, upper - activity <= activity - lower, status == AT_UPPER)
    rhs = np.where(free, np.nan, np.where(is_upper, upper, lower))
    least, most = _around(rhs, ends)
    # A bound that does not bind can go any way off. One that binds cannot pass its partner.
    least = np.where(loose & ~is_upper, -np.inf, np.where(is_upper, np.fmax(least, lower), least))
    most = np.where(loose & is_upper, np.inf, np.where(is_upper, most, np.fmin(most, upper)))
    together = np.where(loose, rhs, _around(rhs, ends))
    least, most = np.where(equality, together, (least, most))
    sides = np.select([free, equality, is_upper], ["none", "both", "upper"], "lower")
    return {
        "rhs": frozen(rhs),
        "rhs_side": tuple(sides.tolist()),
        "rhs_lower": frozen(np.where(free, -np.inf, least)),
        "rhs_upper": frozen(np.where(free, np.inf, most)),
    }


def _around(values: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """A range holds its value, and nothing else where its ends are not known."""
    return np.fmin(values, ends[:, 0]) + 0.0, np.fmax(values, ends[:, 1]) + 0.0


def _entry(*numbers: float) -> dict[str, float | None]:
    pairs = zip(("value", "lower", "upper"), numbers, strict=True)
    return {key: number if abs(number) < np.inf else None for key, number in pairs}
