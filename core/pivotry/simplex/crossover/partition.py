"""A guess, from a point, at which variables lie between their bounds at the optimum.

At an optimum each variable is on a bound or has a reduced cost of zero. Near one, the smaller of
its distance to the bound and its reduced cost is the one that vanishes, and the further their ratio
is from 1, the surer that is.

A. S. El-Bakry, R. A. Tapia and Y. Zhang, "A study of indicators for identifying zero variables in
interior-point methods", SIAM Review 36 (1994), 45-72.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pivotry.model.arrays import Floats, Ints

# A distance or a reduced cost below this is taken for zero. It is far below the tolerances.
NEGLIGIBLE = 1e-9
# With no reduced cost to compare it to, so is a distance below this.
SMALL_DISTANCE = 1e-6


class Partition(NamedTuple):
    """A complementary pair, by variable: no reduced cost but of a variable on the bound that it
    points to. `candidates` are the variables with none that can move, the surest first.
    """

    values: Floats
    reduced: Floats
    candidates: Ints


def partition(values: Floats, reduced: Floats | None, lower: Floats, upper: Floats) -> Partition:
    """Without reduced costs, every variable that is off its bounds stays where it is."""
    values = np.clip(values, lower, upper)
    nearer = np.where(values - lower <= upper - values, lower, upper)
    distance = np.abs(values - nearer)
    values = np.where(
        distance <= (SMALL_DISTANCE if reduced is None else NEGLIGIBLE), nearer, values
    )
    if reduced is None:
        reduced, inside = np.zeros_like(values), distance > SMALL_DISTANCE
        sureness = distance
    else:
        pressed = np.where(reduced > 0.0, lower, upper)
        price = np.abs(reduced)
        inside = ((np.abs(values - pressed) > price) | (price <= NEGLIGIBLE)) & (lower < upper)
        values = np.where(inside, values, pressed)
        reduced = np.where(inside, 0.0, reduced)
        sureness = distance / (price + NEGLIGIBLE)
    candidates = np.flatnonzero(inside)
    order = np.argsort(-sureness[candidates], kind="stable")
    return Partition(values, reduced, candidates[order].astype(np.int32))


def primal_error(values: Floats, lower: Floats, upper: Floats) -> float:
    """The sum of the violations of the bounds, relative to that of the values."""
    violations = np.abs(values - np.clip(values, lower, upper))
    return float(violations.sum() / (1.0 + np.abs(values).sum()))


def dual_error(
    values: Floats, reduced: Floats, costs: Floats, lower: Floats, upper: Floats
) -> float:
    """The larger of the relative dual infeasibility and the relative duality gap."""
    distance = np.maximum(np.where(reduced > 0.0, values - lower, upper - values), 0.0)
    price = np.abs(reduced)
    # A reduced cost that points to a far bound is a small infeasibility, not a large gap.
    near = distance <= 1.0 + np.abs(values).max(initial=0.0)
    infeasibility = price[~near].sum() / (1.0 + np.abs(costs).sum())
    gap = (distance[near] * price[near]).sum() / (1.0 + np.abs(costs * values).sum())
    return float(max(infeasibility, gap))
