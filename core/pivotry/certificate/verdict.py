"""Turn what the engine claims into the fields of a result, with their check."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pivotry.certificate.judge import SOLUTION_TOLERANCE, check_crossed, judge
from pivotry.certificate.measures import Cleanings, Found, Measures
from pivotry.model.arrays import Floats
from pivotry.model.check import Check
from pivotry.model.kernels import clip, largest_magnitude
from pivotry.model.model import Model
from pivotry.model.problem import Vertex
from pivotry.model.result import Status

# Entries that should be zero come out as noise, which a backward error counts in full where it is
# all that a row or a column has. Each of these shares of the largest entry is tried as the cut-off,
# until that error is no more than rounding explains. A ray's entries are compared as scaled.
SOLUTION_NOISE = (1e-15, 1e-13, 1e-18)
RAY_NOISE = (1e-15, 1e-12, 1e-9, 1e-20, 0.0)
NOISY = 1e-12


class Verdict(NamedTuple):
    status: Status
    check: Check
    fields: dict[str, Any]
    backward_error: float = 0.0
    objective_size: float = 0.0
    """What the check has measured errors in the objective against."""
    exact: bool = False
    """It was proved with no tolerance."""


def optimal(model: Model, vertex: Vertex, remainders: dict[str, Floats] | None = None) -> Verdict:
    """With `remainders` of x and the duals, which go into the fields, nothing is cleaned."""
    measures = Measures(model)
    x, duals = _within_bounds(model, vertex.x), measures.usable_duals(vertex.duals)
    fields: dict[str, Any] = {}
    if remainders is None:
        x, duals, found = _clean_optimum(measures, x, duals)
    else:
        below = remainders["duals"] * (duals != 0.0) * (-1.0 if model.maximize else 1.0) + 0.0
        fields["remainders"] = {"x": remainders["x"], "duals": below}
        found = measures.feasibility(x, remainders["x"])
        found |= measures.optimality(duals, below, SOLUTION_TOLERANCE)
    fields["x"], fields["duals"] = x, duals
    fields["objective"], fields["reduced_costs"] = measures.objective, measures.reduced_costs()
    error = max(measures.primal_error, measures.dual_error)
    return Verdict(Status.OPTIMAL, judge(model, found), fields, error, measures.size)


def crossed(model: Model) -> Verdict | None:
    """A bound that contradicts its partner needs no rows to prove it, so the ray is zero."""
    if check := check_crossed(model):
        return Verdict(Status.INFEASIBLE, check, {"ray": np.zeros(model.shape[0])}, exact=True)
    return None


def infeasible(model: Model, ray: Floats, sizes: Floats) -> Verdict:
    measures = Measures(model)
    usable = np.isfinite(np.where(ray > 0, model.row_lower, model.row_upper))
    return _best_ray(model, Status.INFEASIBLE, measures, measures.farkas, ray * usable, sizes)


def unbounded(
    model: Model, x: Floats, ray: Floats, sizes: Floats, remainders: Floats | None = None
) -> Verdict:
    measures, x = Measures(model), _within_bounds(model, x)
    fields: dict[str, Any] = {}
    if remainders is None:
        x = next((clean for clean in Cleanings(x, SOLUTION_NOISE) if _is_clean(measures, clean)), x)
    else:
        fields["remainders"] = {"x": remainders}
    found = measures.feasibility(x, remainders)

    def measure(ray: Floats) -> Found:
        return found | measures.improvement(ray)

    usable = np.isinf(np.where(ray > 0, model.column_upper, model.column_lower))
    claim = _best_ray(model, Status.UNBOUNDED, measures, measure, ray * usable, sizes)
    claim.fields.update(fields, x=x)
    return claim


def _within_bounds(model: Model, x: Floats) -> Floats:
    """Users expect bounds to hold exactly. What this moves shows up in the check of the rows."""
    return clip(x, model.column_lower, model.column_upper)


def _clean_optimum(measures: Measures, x: Floats, duals: Floats) -> tuple[Floats, Floats, Found]:
    """The vectors without their noise, if that leaves a small backward error, or else as given."""
    for point in Cleanings(x, SOLUTION_NOISE):
        found = measures.feasibility(point)
        if measures.primal_error <= NOISY:
            for prices in Cleanings(duals, SOLUTION_NOISE):
                more = measures.optimality(prices, None, SOLUTION_TOLERANCE)
                if measures.dual_error <= NOISY:
                    return point, prices, found | more
    return x, duals, measures.feasibility(x) | measures.optimality(duals, None, SOLUTION_TOLERANCE)


def _is_clean(measures: Measures, x: Floats) -> bool:
    measures.feasibility(x)
    return measures.primal_error <= NOISY


def _best_ray(
    model: Model,
    status: Status,
    measures: Measures,
    measure: Callable[[Floats], Found],
    ray: Floats,
    sizes: Floats,
) -> Verdict:
    """The claim of the ray without its noise, and with a largest entry of 1."""
    claims = []
    if not np.isfinite(sizes).all() or not np.isfinite(ray).all():  # An overflow proves nothing.
        ray = sizes = np.zeros(len(ray))
    for share in RAY_NOISE:
        clean = np.where(sizes > share * sizes.max(initial=0.0), ray, 0.0)
        clean = clean / (largest_magnitude(clean) or 1.0) + 0.0
        check = judge(model, measure(clean))
        error = max(measures.primal_error, measures.dual_error)
        claims.append(Verdict(status, check, {"ray": clean}, error))
        if check.holds and measures.dual_error <= NOISY:
            break
    return min(claims, key=lambda claim: (not claim.check.holds, claim.backward_error))
