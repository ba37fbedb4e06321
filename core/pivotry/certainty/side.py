"""One side of a basic solution, the values or the prices, refined to twice the working precision.

The two are alike. Some variables are given, and the rest are their sums: activities of columns'
values, or reduced costs of rows' duals. Each must lie in an interval. The basis pins some to a
point, namely nonbasic values and basic prices, and solves with it correct the others.
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.libc.math import INFINITY, fabs, fma, isnan
from cython.cimports.pivotry.certainty.system import System
from cython.cimports.pivotry.certainty.variable import Variable
from cython.cimports.pivotry.lu.norms import largest
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import doubles_of, new_doubles
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER, BASIC
from cython.cimports.pivotry.model.decimals import remainder

from pivotry.model.arrays import Floats

# As shares of a sum's terms: the rounding error of a pair of doubles, and an excess that counts as
# none. The gap between them is the room for a basis to magnify that error.
PAIR_ROUNDING = cython.declare(cython.double, 1e-31)
NEGLIGIBLE = 1e-26
# Beside huge terms even that share is worth a look, if it is more than this in the model's units.
UNSEEN = cython.declare(cython.double, 1e-20)
# How far a computed number may be from the one that was meant, as a share of it. Written with 15
# digits, as some tools do, it is off by half of this.
INEXACT = 1e-14
# A violation that a user would see, such as a cent in trillions, gets only a share of that excuse.
VISIBLE = cython.declare(cython.double, 1e-7)
VISIBLE_SHARE = cython.declare(cython.double, 0.1)
# A result of one solve in doubles may be a zero, up to this share of the largest.
NOISE = cython.declare(cython.double, 1e-11)
# A sum in plain doubles has a certain sign if it keeps this share of its terms.
CLEAR = cython.declare(cython.double, 1e-9)
# A step gains up to 16 digits. So many serve a basis that leaves 3, or values that span 100.
MAX_STEPS = cython.declare(cython.int, 10)


class Side:
    """`guess` is x, or the duals in the model's sense, or else a ray."""

    def __init__(self, system: System, guess: Any, dual: cython.bint, ray: cython.bint) -> None:
        self.system, self.dual, self.ray = system, dual, ray
        self.sense = -1.0 if system.model.maximize else 1.0
        self.cost = doubles_of(system.model.costs)
        total = system.total
        self.first, self.last = 0 if dual else system.columns, system.columns if dual else total
        size = cython.cast(cython.size_t, total) * cython.sizeof(Variable)
        self.at = cython.cast(cython.pointer[Variable], system.arena.allocate(size))
        given, offset = doubles_of(guess), system.columns if dual else 0
        for k in range(len(guess)):
            self.at[offset + k].high = self.sense * given[k] if dual and not ray else given[k]
        if ray:
            _add_up(self, True)
        for k in range(total):
            _confine(self, k)

    def is_pinned(self, k: cython.int) -> cython.bint:
        return (self.system.status[k] == BASIC) == self.dual

    def refine(self) -> cython.bint:
        """Return whether the pinned sums have come to their points. Unless they do so at once,
        the statuses must be a basis.
        """
        for _ in range(MAX_STEPS):
            _add_up(self, True)
            done = _has_converged(self)
            if done or not self.system.can_solve():
                break
            _correct(self)
        if self.dual:
            _add_up(self, False)
        return done

    def is_broken(self, k: cython.int, other: Side | None, worth: cython.double) -> cython.bint:
        """After `refine`: whether a variable is outside its interval in a way that matters.

        It is not if rounding explains the excess, and the pivot that would remove it changes the
        objective by at most `worth`. Without the `other` side, the first is enough.
        """
        excess = _excess(self, k)
        if self.is_pinned(k) or _is_negligible(self, k, excess):
            return False
        system: System = self.system
        if not system.can_solve():
            return True
        system.line(k)
        inexact = INEXACT if fabs(excess) <= VISIBLE else VISIBLE_SHARE * INEXACT
        terms, noise = 0.0, inexact * _inexact_size(self, k)
        for entry in range(system.count):
            j = system.listed[entry]
            if self.first <= j < self.last:
                terms += fabs(system.rate[j]) * self.at[j].terms
                noise += (
                    0.0
                    if noise >= fabs(excess)
                    else fabs(system.rate[j]) * _noise(self, j, inexact)
                )
        if not fabs(excess) <= noise:
            return True
        # A tie comes out as such a share of the terms that it was solved from.
        if other is None or fabs(excess) <= PAIR_ROUNDING * terms:
            return False
        if not self.dual:
            system.finish_line()
        # With no pivot at all, the model has no optimum only by its rounding.
        return worth < fabs(excess) * _step(other, -excess) < INFINITY

    def holds(self, other: Side | None, worth: cython.double) -> cython.bint:
        for k in range(self.system.total):
            inside: cython.bint = self.at[k].lower < self.at[k].high < self.at[k].upper
            if not (inside or self.is_pinned(k)) and self.is_broken(k, other, worth):
                return False
        return True

    def table(self, other: Side, worth: float) -> Floats:
        """Rows of: `high`, `low`, how far the interval's ends are from there, and the excess of
        each broken variable.
        """
        total: cython.Py_ssize_t = self.system.total
        array = new_doubles(5 * total)
        cell = doubles_of(array)
        for k in range(total):
            cell[k], cell[total + k] = self.at[k].high, self.at[k].low
            cell[2 * total + k] = -_beyond(self, k, 0.0 if self.dual else self.system.lower[k])
            cell[3 * total + k] = -_beyond(self, k, 0.0 if self.dual else self.system.upper[k])
            cell[4 * total + k] = _excess(self, k) if self.is_broken(k, other, worth) else 0.0
        return array.reshape(5, total)


@cython.cfunc
@cython.exceptval(check=False)
def _confine(side: Side, k: cython.int) -> cython.void:
    """Set a variable's interval. A given one that is pinned goes to its point."""
    status, lower, upper = side.system.status[k], side.system.lower[k], side.system.upper[k]
    pinned = side.is_pinned(k)
    is_sum: cython.bint = side.first <= k < side.last
    if side.ray and pinned:
        # A ray is made of those few that it moves.
        moves: cython.bint = not is_sum or fabs(side.at[k].high) > CLEAR * side.at[k].terms
        lower = upper = side.at[k].high if moves else 0.0
    elif side.ray and side.dual:
        lower, upper = (
            -INFINITY if upper < INFINITY else 0.0,
            INFINITY if lower > -INFINITY else 0.0,
        )
    elif side.ray:
        lower, upper = 0.0 if lower > -INFINITY else lower, 0.0 if upper < INFINITY else upper
    elif side.dual:
        fixed: cython.bint = lower == upper and not pinned
        lower = -INFINITY if fixed or status == AT_UPPER else 0.0
        upper = INFINITY if fixed or status == AT_LOWER else 0.0
    elif pinned:
        point = lower if status == AT_LOWER else upper if status == AT_UPPER else 0.0
        lower = upper = min(max(point, lower), upper)
    side.at[k].lower, side.at[k].upper = lower, upper
    if pinned and not is_sum:
        _put(side, k, lower)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _put(side: Side, k: cython.int, bound: cython.double) -> cython.void:
    exact = _decimal(0.0 if side.ray else bound)
    side.at[k].high, side.at[k].low, side.at[k].rough = bound, exact.low, exact.rough


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _beyond(side: Side, k: cython.int, bound: cython.double) -> cython.double:
    """A variable less the decimal that a bound stands for."""
    gap = side.at[k].high - bound
    if fabs(gap) < CLEAR * fabs(bound):
        gap += side.at[k].low - _decimal(0.0 if side.ray else bound).low
    return gap


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _excess(side: Side, k: cython.int) -> cython.double:
    """How far a variable is above its interval, or if negative, below."""
    high, lower, upper = side.at[k].high, side.at[k].lower, side.at[k].upper
    if lower < high < upper:
        return 0.0
    gap = _beyond(side, k, lower if high <= lower else upper)
    return gap if lower == upper else min(gap, 0.0) if high <= lower else max(gap, 0.0)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _decimal(number: cython.double) -> Variable:
    rest = 0.0 if number == 0.0 else remainder(number)
    one = cython.declare(Variable)
    one.high, one.terms = number, fabs(number)
    one.low, one.rough = 0.0 if isnan(rest) else rest, fabs(number) if isnan(rest) else 0.0
    return one


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _nearer_end(side: Side, k: cython.int) -> cython.double:
    nearer: cython.bint = side.at[k].high - side.at[k].lower <= side.at[k].upper - side.at[k].high
    return side.at[k].lower if nearer else side.at[k].upper


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_negligible(side: Side, k: cython.int, excess: cython.double) -> cython.bint:
    size = max(side.at[k].terms, fabs(side.at[k].high))
    return (
        fabs(excess) <= max(min(NEGLIGIBLE * size, UNSEEN), 4.0 * PAIR_ROUNDING * size) < INFINITY
    )


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _inexact_size(side: Side, k: cython.int) -> cython.double:
    """The magnitude of the nearer end of a variable's interval, if that was computed."""
    end = _nearer_end(side, k)
    return fabs(end) if end != 0.0 and not side.ray and isnan(remainder(end)) else 0.0


@cython.cfunc
@cython.exceptval(check=False)
def _noise(side: Side, k: cython.int, inexact: cython.double) -> cython.double:
    """Of a sum: by the numbers in it, and if it is pinned, by its point and its residual."""
    own = inexact * side.at[k].rough + PAIR_ROUNDING * side.at[k].terms
    if side.is_pinned(k):
        own += inexact * _inexact_size(side, k) + fabs(_excess(side, k))
    return own


@cython.cfunc
@cython.exceptval(check=False)
def _step(side: Side, direction: cython.double) -> cython.double:
    """The ratio test: how far this side can go along the system's line.

    A step of zero would only pass a violation on to another variable, so it does not count.
    """
    system: System = side.system
    step: cython.double = INFINITY
    for entry in range(system.count):
        j = system.listed[entry]
        rate = system.rate[j] if direction > 0.0 else -system.rate[j]
        if fabs(rate) > NOISE * system.size[j] and not side.is_pinned(j):
            end = side.at[j].upper if rate > 0.0 else side.at[j].lower
            room = end - side.at[j].high
            if room * rate > 0.0 and fabs(room) > INEXACT * side.at[j].terms:
                step = min(step, room / rate)
    return step


@cython.cfunc
@cython.exceptval(check=False)
def _add_up(side: Side, pinned: cython.bint) -> cython.void:
    """Compute all activities, or the reduced costs that are pinned or else those that are not."""
    system: System = side.system
    start, index, entry, rest = system.start, system.index, system.entry, system.rest
    n, status, at = system.columns, system.status, side.at
    by_row = at + n
    if side.dual:
        for j in range(n):
            if (status[j] == BASIC) == pinned and (pinned or not _is_clear(side, j)):
                system.learn(j)
                total = _decimal(0.0 if side.ray else side.sense * side.cost[j])
                for k in range(start[j], start[j + 1]):
                    _add(cython.address(total), -entry[k], -rest[k], by_row + index[k])
                at[j].terms, at[j].rough = total.terms, total.rough
                _normalize(at + j, total.high, total.low)
        return
    for i in range(system.total - n):
        by_row[i].high = by_row[i].low = by_row[i].terms = by_row[i].rough = 0.0
    for j in range(n):
        if at[j].high != 0.0:
            system.learn(j)
            total = at[j]
            for k in range(start[j], start[j + 1]):
                _add(by_row + index[k], entry[k], rest[k], cython.address(total))
    for i in range(system.total - n):
        _normalize(by_row + i, by_row[i].high, by_row[i].low)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_clear(side: Side, j: cython.int) -> cython.bint:
    """Compute a reduced cost in plain doubles, and say if that puts it well within its interval."""
    index, entry, duals = side.system.index, side.system.entry, side.at + side.system.columns
    price: cython.double = 0.0 if side.ray else side.sense * side.cost[j]
    terms = fabs(price)
    for k in range(side.system.start[j], side.system.start[j + 1]):
        term = entry[k] * duals[index[k]].high
        price, terms = price - term, terms + fabs(term)
    one = side.at + j
    one.high, one.low, one.terms, one.rough = price, 0.0, terms, 0.0
    return terms == 0.0 or min(price - one.lower, one.upper - price) > CLEAR * terms


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _add(
    to: cython.pointer[Variable],
    factor: cython.double,
    rest: cython.double,
    source: cython.pointer[Variable],
) -> cython.void:
    """Add `factor + rest` times a variable. The errors of the sum and the product go to `low`."""
    before, value = to.high, source.high
    product = factor * value
    total = before + product
    part = total - before
    lost = (before - (total - part)) + (product - part) + fma(factor, value, -product)
    computed: cython.bint = isnan(rest)
    to.high = total
    to.low += lost + factor * source.low + (0.0 if computed else rest) * value
    to.terms += fabs(product)
    to.rough += fabs(product) if computed else fabs(factor) * source.rough


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _normalize(
    to: cython.pointer[Variable], high: cython.double, low: cython.double
) -> cython.void:
    total = high + low
    part = total - high
    to.high, to.low = total, (high - (total - part)) + (low - part)


@cython.cfunc
@cython.exceptval(check=False)
def _has_converged(side: Side) -> cython.bint:
    for k in range(side.first, side.last):
        if side.is_pinned(k) and not _is_negligible(side, k, _excess(side, k)):
            return False
    return True


@cython.cfunc
def _correct(side: Side) -> cython.int:
    """One step of iterative refinement."""
    system: System = side.system
    vector: SparseVector = system.inverse.vector
    n, unit, basic = system.columns, system.inverse.unit, system.inverse.basic
    vector.clear()
    for place in range(system.total - n):
        k = basic[place] if side.dual else n + system.inverse.row_at[place]
        if side.first <= k < side.last and side.is_pinned(k):
            excess = _excess(side, k)
            if fabs(excess) > PAIR_ROUNDING * side.at[k].terms:
                vector.value[place] = excess * unit[k] if side.dual else -excess / unit[k]
                vector.index[vector.count] = place
                vector.count += 1
    # An updater may drop what is small, so the residual is brought to size 1.
    scale = largest(vector)
    if not 0.0 < scale < INFINITY:
        return 0
    for entry in range(vector.count):
        vector.value[vector.index[entry]] /= scale
    system.inverse.solve(side.dual)
    dust = NOISE * largest(vector)
    for entry in range(vector.count):
        place = vector.index[entry]
        k = n + system.inverse.row_at[place] if side.dual else basic[place]
        if not (side.first <= k < side.last or side.is_pinned(k)):
            size = scale / unit[k] if side.dual else scale * unit[k]
            change, low = size * vector.value[place], side.at[k].low
            _normalize(side.at + k, side.at[k].high, change)
            _normalize(side.at + k, side.at[k].high, side.at[k].low + low)
            # A tie, or a zero, comes out as noise. If it was more, the next residual will show.
            end = _nearer_end(side, k)
            end = 0.0 if fabs(side.at[k].high) < fabs(side.at[k].high - end) else end
            reach = min(2.0 * fabs(change), size * dust)
            if fabs(side.at[k].high - end) <= reach and fabs(_beyond(side, k, end)) <= reach:
                _put(side, k, end)
    return 0
