"""How far a solution or a ray is from what it claims, on the original model.

Each method maps its conditions to the worst violation, as (amount, place), where places number the
columns and then the rows. Every sum counts with its error bound against the claim.

Beside the conditions it finds a backward error, in the sense of Oettli and Prager (1964): the
claim is exact for a model whose every number differs from this one's by at most that share.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pivotry.certificate.frame import Frame, Worst
from cython.cimports.pivotry.certificate.sums import Sums
from cython.cimports.pivotry.memory import copy_doubles, doubles_of, new_doubles

from pivotry.certificate.balance import extents
from pivotry.model.arrays import Floats
from pivotry.model.kernels import largest_magnitude

Found = dict[str, tuple[float, int]]

# A sum that is no more than this share of its terms may be zero but for the rounding of the data.
ROUNDING = cython.declare(cython.double, 1e-14)
# A price of this share of its terms may be zero in an unstable solve.
TIE = cython.declare(cython.double, 1e-9)
# Rounding leaves a price, or a ray's step, where there should be none. It is weighed by how far
# its variable might go: this many times the largest value or bound for an optimum, and for a ray
# this many times the largest bound or cost.
OPTIMUM_REACH = cython.declare(cython.double, 10.0)
RAY_REACH = cython.declare(cython.double, 1e5)
# A price of at most this share of its terms is what rounding leaves in a sound solve.
LEFTOVER = cython.declare(cython.double, 1e-12)


@cython.final
@cython.cclass
class Measures:
    """For the vectors last given: the objective and its size, the backward error of x, and that of
    the duals or the ray.
    """

    frame: Frame
    values: Sums
    prices: Sums
    primal_error = cython.declare(cython.double, visibility="readonly")
    dual_error = cython.declare(cython.double, visibility="readonly")
    objective = cython.declare(cython.double, visibility="readonly")
    size = cython.declare(cython.double, visibility="readonly")

    def __init__(self, model: Any) -> None:
        self.frame = Frame(model)
        rows, columns = self.frame.total - self.frame.columns, self.frame.columns
        self.values, self.prices = Sums(rows, columns), Sums(rows, columns)

    def feasibility(self, x: Floats, remainders: Floats | None = None) -> Found:
        frame, values = self.frame, self.values
        values.set_values(frame.model.columns, x, remainders)
        worst, backward = Worst(), Worst()
        for k in range(frame.total):
            below, above = -_beyond(values, k, frame.lower[k]), _beyond(values, k, frame.upper[k])
            excess = (below if below > above else above) + values.error[k]
            if not excess <= 0.0:
                bound = frame.lower[k] if below > above else frame.upper[k]
                worst.see(excess, frame.value_size(k, bound), k)
                backward.see(excess, values.terms[k], k)
        self.primal_error = backward.amount
        return {"primal feasibility": worst.pair()}

    def usable_duals(self, minimizing: Floats) -> Floats:
        """The duals in the model's own sense, less any that points to a bound that is not there."""
        frame, given = self.frame, doubles_of(minimizing)
        array = new_doubles(frame.total - frame.columns)
        duals = doubles_of(array)
        lower, upper = frame.lower + frame.columns, frame.upper + frame.columns
        for i in range(frame.total - frame.columns):
            usable: cython.bint = fabs(lower[i] if given[i] > 0.0 else upper[i]) < INFINITY
            duals[i] = frame.sense * given[i] + 0.0 if usable else 0.0
        return array

    def optimality(
        self, duals: Floats, remainders: Floats | None, tolerance: cython.double
    ) -> Found:
        """After `feasibility`. Each price points to a bound, at which its variable should be.

        For any point, the objective exceeds this one's by the sum of each price times the change
        in its variable. So the prices times the distances to their bounds bound what can be gained.
        """
        frame, values, prices = self.frame, self.values, self.prices
        prices.set_prices(frame.model.columns, frame.model.costs, duals, remainders, frame.sense)
        reach = frame.largest_bound
        for j in range(frame.columns):
            reach = max(reach, fabs(values.high[j]))
        reach *= OPTIMUM_REACH
        dual, gap, backward = Worst(), Worst(), Worst()
        gain = self.set_objective()
        leftover_array = new_doubles(frame.total)
        leftover, leftover_gain = doubles_of(leftover_array), 0.0
        for k in range(frame.total):
            leftover[k] = 0.0
            price = fabs(prices.high[k]) + prices.error[k]
            if price == 0.0:
                continue
            bound = frame.lower[k] if prices.high[k] > 0.0 else frame.upper[k]
            distance = fabs(_beyond(values, k, bound)) + values.error[k]
            if fabs(prices.high[k]) <= prices.error[k]:
                distance = max(distance, frame.upper[k] - frame.lower[k])
            if distance == 0.0:
                continue
            if not distance <= tolerance * frame.value_size(k, bound):
                dual.see(price, frame.price_size(k), k)
            if not distance <= backward.amount * values.terms[k]:
                backward.see(min(price / prices.terms[k], distance / values.terms[k]), 1.0, k)
            if distance == INFINITY or price <= TIE * prices.terms[k]:
                distance = min(distance, reach * max(1.0, frame.stretch(k, k >= frame.columns)))
            if k < frame.columns and price <= LEFTOVER * prices.terms[k]:
                leftover[k] = distance
                leftover_gain += price * distance
            else:
                gain += price * distance
        size = self.size = max(fabs(self.objective), frame.objective_unit)
        if gain <= tolerance * size < gain + leftover_gain:
            x = copy_doubles(values.high, frame.columns)
            leftover_gain = self.within_balanced_reach(leftover, x, OPTIMUM_REACH)
        gap.see(gain + leftover_gain, size, -1)
        self.dual_error = backward.amount
        return {"dual feasibility": dual.pair(), "duality gap": gap.pair()}

    @cython.cfunc
    def within_balanced_reach(
        self, distance: cython.p_double, x: Floats | None, reach: cython.double
    ) -> cython.double:
        """The columns' prices times these distances, but no further than they reach in balanced
        units. One row or column in tiny units would otherwise stretch the reach of all the others.
        """
        frame, prices, gain = self.frame, self.prices, 0.0
        array = extents(frame.model, x, frame.largest_bound)
        extent = doubles_of(array)
        for j in range(frame.columns):
            if distance[j] > 0.0:
                price = fabs(prices.high[j]) + fabs(prices.low[j]) + prices.error[j]
                gain += price * min(distance[j], reach * extent[j])
        return gain

    @cython.cfunc
    def set_objective(self) -> cython.double:
        """Return the bound on its error."""
        frame, values, total = self.frame, self.values, Sums(1, 0)
        total.begin(0, frame.model.constant, 0.0)
        for j in range(frame.columns):
            if frame.cost[j] != 0.0 and values.high[j] != 0.0:
                total.add(0, frame.cost[j], values.high[j], values.low[j])
        self.objective = total.high[0] + total.low[0]
        return total.error[0]

    def reduced_costs(self) -> Floats:
        """After `optimality`: costs - duals @ matrix, with zeros where that is rounding error."""
        frame, prices = self.frame, self.prices
        array = new_doubles(frame.columns)
        reduced = doubles_of(array)
        for j in range(frame.columns):
            size = fabs(prices.high[j])
            reduced[j] = frame.sense * prices.high[j]
            if size <= ROUNDING * prices.terms[j] and size <= 1e-8 * frame.price_size(j):
                reduced[j] = 0.0
        return array

    def agreement(self, objective: cython.double, reduced_costs: Floats) -> Found:
        """After `optimality`: whether the derived figures are those of x and the duals."""
        frame, prices, given = self.frame, self.prices, doubles_of(reduced_costs)
        reduced, reported = Worst(), Worst()
        for j in range(frame.columns):
            error = fabs(frame.sense * given[j] - prices.high[j])
            reduced.see(error, max(frame.price_size(j), fabs(prices.high[j])), j)
        reported.see(fabs(objective - self.objective), self.size, -1)
        return {"reported reduced costs": reduced.pair(), "reported objective": reported.pair()}

    def farkas(self, ray: Floats) -> Found:
        """Weighted by the ray, the rows sum to zero for any x, yet to more within the bounds."""
        frame, prices = self.frame, self.prices
        prices.set_prices(frame.model.columns, None, ray)
        direction, total = Worst(), Sums(1, 0)
        total.begin(0, 0.0, 0.0)
        loss, terms = 0.0, 0.0
        leftover_array = new_doubles(frame.total)
        leftover, leftover_loss = doubles_of(leftover_array), 0.0
        for k in range(frame.total):
            leftover[k] = 0.0
            price, doubt = prices.high[k], prices.error[k] + fabs(prices.low[k])
            bound = frame.lower[k] if price > 0.0 else frame.upper[k]
            reach = RAY_REACH * frame.largest_bound * max(1.0, frame.stretch(k, k >= frame.columns))
            is_noise: cython.bint = not fabs(price) > ROUNDING * prices.terms[k]
            if fabs(bound) == INFINITY or (is_noise and fabs(bound) > reach):
                direction.see(fabs(price) + doubt, prices.terms[k], k)
                if k < frame.columns:
                    leftover[k] = reach
                    leftover_loss += (fabs(price) + doubt) * reach
                else:
                    loss += (fabs(price) + doubt) * reach
            elif not fabs(price) > doubt:
                loss += 2.0 * doubt * reach
            else:
                total.add(0, price, bound, 0.0)
                loss += doubt * fabs(bound)
                terms += 0.0 if is_noise else prices.terms[k] * fabs(bound)
        self.dual_error = direction.amount if total.high[0] > ROUNDING * terms else INFINITY
        if loss < total.high[0] and _shortfall(total, loss + leftover_loss, terms)[0]:
            leftover_loss = self.within_balanced_reach(leftover, None, RAY_REACH)
        shortfall = _shortfall(total, loss + leftover_loss, terms)
        return {"ray direction": direction.pair(), "contradiction": shortfall}

    def improvement(self, ray: Floats) -> Found:
        """Along the ray no bound comes nearer, and the objective gets better."""
        frame, steps = self.frame, self.prices
        steps.set_values(frame.model.columns, ray)
        direction, total = Worst(), Sums(1, 0)
        total.begin(0, 0.0, 0.0)
        loss = 0.0
        for k in range(frame.total):
            rise = steps.high[k] + steps.error[k] if frame.upper[k] < INFINITY else 0.0
            fall = steps.error[k] - steps.high[k] if frame.lower[k] > -INFINITY else 0.0
            if not (rise <= 0.0 and fall <= 0.0):
                step = rise if rise > fall else fall
                direction.see(step, steps.terms[k], k)
                stretch = max(1.0, frame.stretch(k, k < frame.columns))
                loss += step * RAY_REACH * frame.largest_cost * stretch
            if k < frame.columns and frame.cost[k] != 0.0 and steps.high[k] != 0.0:
                total.add(0, -frame.sense * frame.cost[k], steps.high[k], 0.0)
        terms = total.terms[0]
        self.dual_error = direction.amount if total.high[0] > ROUNDING * terms else INFINITY
        return {"ray direction": direction.pair(), "improvement": _shortfall(total, loss, terms)}


@cython.final
@cython.cclass
class Cleanings:
    """A vector, and then each other one that cutting off its small entries gives. Small is up to
    one of `shares` of the largest. As the first mostly does, this is no generator, which would
    cost an exception to abandon.
    """

    vector: Any
    shares: Any
    counts: list[int]  # the nonzeros of each that has been given

    def __init__(self, vector: Floats, shares: Iterable[float]) -> None:
        self.vector, self.shares, self.counts = vector, iter(shares), []

    def __iter__(self) -> Cleanings:
        return self

    def __next__(self) -> Floats:
        clean: Floats = self.vector
        while (count := _nonzeros(clean)) in self.counts:
            clean = _cut_off(self.vector, next(self.shares) * largest_magnitude(self.vector))
        self.counts.append(count)
        return clean


@cython.cfunc
def _nonzeros(vector: Floats) -> int:
    values = doubles_of(vector)
    count: cython.Py_ssize_t = 0
    for k in range(len(vector)):
        count += values[k] != 0.0
    return count


@cython.cfunc
def _cut_off(vector: Floats, limit: cython.double) -> Floats:
    array = new_doubles(len(vector))
    given, kept = doubles_of(vector), doubles_of(array)
    for k in range(len(vector)):
        kept[k] = given[k] if fabs(given[k]) > limit else 0.0
    return array


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _beyond(values: Sums, k: cython.Py_ssize_t, bound: cython.double) -> cython.double:
    """A value less a bound. Where the two are close, the first difference is exact."""
    return (values.high[k] - bound) + values.low[k]


@cython.cfunc
def _shortfall(gain: Sums, loss: cython.double, terms: cython.double) -> tuple[float, int]:
    """How far a ray's gain is from exceeding both what may be lost and the data's rounding."""
    worst = Worst()
    lack = loss + gain.error[0] + ROUNDING * terms - (gain.high[0] + gain.low[0])
    if not lack < 0.0:
        worst.see(max(lack / (terms or 1.0), ROUNDING), 1.0, -1)
    return worst.pair()
