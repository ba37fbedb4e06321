"""Turn what the engine claims into the fields of a result, with their check."""

from typing import Any, NamedTuple

import numpy as np

from pivotry.certificate.check import MARGIN, SOLUTION_TOLERANCE, check_crossed, judge
from pivotry.certificate.measures import Measures
from pivotry.model.arrays import Floats
from pivotry.model.check import Check
from pivotry.model.kernels import clip
from pivotry.model.model import Model
from pivotry.model.problem import Vertex
from pivotry.model.result import Status

# A ray's entries that should be zero come out as noise. Each share of its largest scaled entry is
# tried as the cut-off, since the check allows no error that is large for its own row or column.
NOISE_SHARES = (1e-15, 1e-12, 1e-9, 1e-20, 0.0)


class Verdict(NamedTuple):
    status: Status
    check: Check
    fields: dict[str, Any]


def optimal(model: Model, vertex: Vertex) -> Verdict:
    measures = Measures(model)
    x = _within_bounds(model, vertex.x)
    duals = 0.0 - vertex.duals if model.maximize else vertex.duals
    found = measures.optimality(x, duals, SOLUTION_TOLERANCE)
    fields = {
        "objective": measures.objective(),
        "x": x,
        "duals": duals,
        "reduced_costs": measures.reduced_costs(),
    }
    return Verdict(Status.OPTIMAL, judge(model, found), fields)


def crossed(model: Model) -> Verdict | None:
    """A bound that contradicts its partner needs no rows to prove it, so the ray is zero."""
    check = check_crossed(model)
    return Verdict(Status.INFEASIBLE, check, {"ray": np.zeros(model.shape[0])}) if check else None


def infeasible(model: Model, ray: Floats, sizes: Floats) -> Verdict:
    measures = Measures(model)
    usable = np.isfinite(np.where(ray > 0, model.row_lower, model.row_upper))
    for share in NOISE_SHARES:
        clean = _cleaned(ray, sizes, usable, share)
        if check := judge(model, measures.farkas(clean, MARGIN)):
            break
    return Verdict(Status.INFEASIBLE, check, {"ray": clean})


def unbounded(model: Model, vertex: Vertex, ray: Floats, sizes: Floats) -> Verdict:
    measures = Measures(model)
    x = _within_bounds(model, vertex.x)
    found = measures.feasibility(x)
    usable = np.isinf(np.where(ray > 0, model.column_upper, model.column_lower))
    for share in NOISE_SHARES:
        clean = _cleaned(ray, sizes, usable, share)
        if check := judge(model, found | measures.improvement(clean, MARGIN)):
            break
    return Verdict(Status.UNBOUNDED, check, {"x": x, "ray": clean})


def _within_bounds(model: Model, x: Floats) -> Floats:
    """Users expect bounds to hold exactly. What this moves shows up in the check of the rows."""
    return clip(x, model.column_lower, model.column_upper)


def _cleaned(ray: Floats, sizes: Floats, usable: Any, share: float) -> Floats:
    """The ray without its noise, scaled so that its largest entry is 1."""
    clean: Floats = np.where(usable & (sizes > share * sizes.max(initial=0.0)), ray, 0.0)
    return clean / (np.abs(clean).max(initial=0.0) or 1.0)
