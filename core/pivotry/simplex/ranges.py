"""Ratio tests with error estimates: how far a right-hand side of the basis's system can move.

The basis is optimal while some rooms, which are linear in the system's solution, are not negative.
For values they are the distances to the bounds, and for duals the signed reduced costs. So the same
test ranges rows' bounds and costs. Nothing here pivots, or reads the engine's own solution.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs, fma, sqrt
from cython.cimports.pivotry.memory import Arena, copy_ints, doubles_of, flags_of
from cython.cimports.pivotry.monitor import Monitor
from cython.cimports.pivotry.simplex.engine import Engine
from cython.cimports.pivotry.simplex.long_numbers import Number, Rough, add, add_product
from cython.cimports.pivotry.simplex.long_solve import LongSolve
from cython.cimports.pivotry.simplex.long_sums import LongLines

from pivotry.model.arrays import Flags, Floats, Ints

# An end is sure if its error is below this share of it.
ACCURACY = cython.declare(cython.double, 1e-8)
# An end of zero has no digits to share. It must come out below the first share of the value that it
# is for, with an error below the second, which the value's own last digit exceeds.
NEAR_ZERO = cython.declare(cython.double, 1e-20)
UNSEEN = cython.declare(cython.double, 1e-17)
# A room that counts as zero may hide its error. That is overlooked if it allows no longer a step.
SHORT_STEP = cython.declare(cython.double, 1e-9)
# An unrefined rate is clear if it has this factor to spare beyond half of the solve's digits.
CLEAR = cython.declare(cython.double, 100.0)
# The share of its terms by which a sum may be off: in the working precision, and in twice that.
ROUGH = cython.declare(cython.double, 1e-9)
FINE = cython.declare(cython.double, 1e-30)


def row_ranks(engine: Engine) -> Ints:
    """Each row's number in the factors."""
    return copy_ints(engine.lu.rank, engine.lu.size)


@cython.final
@cython.cclass
class RatioTests:
    """`sides` holds the direction of each parameter, then the right-hand side as it stands, and
    then a generic one. The rooms are given both ways: `by_room` ends each line with the
    constant term, at the place after the last unknown.
    """

    arena: Arena
    monitor: Monitor
    solution: LongSolve
    by_unknown: LongLines
    by_room: LongLines
    rooms: cython.pointer[Number]
    rough: cython.pointer[Rough]
    reached: cython.p_int
    steps: cython.pointer[Number]
    """The shortest step down, and the shortest up."""
    least: cython.p_double
    """For each, how short a rate of unknown sign could make it."""
    blocking: cython.p_double
    """For each unknown, how far it must fall, and rise, to break a room of zero that is its own."""
    trusted = cython.declare(cython.bint, visibility="readonly")
    """Whether the factors were good enough to measure the rooms."""
    violations: Any = cython.declare(object, visibility="readonly")
    """By how much each room is surely negative. It then counts as zero."""

    def __init__(
        self,
        engine: Engine,
        transposed: cython.bint,
        basis: LongLines,
        sides: LongLines,
        by_unknown: LongLines,
        by_room: LongLines,
    ) -> None:
        self.arena, self.monitor, count = Arena(), engine.monitor, by_room.count
        self.solution = LongSolve(engine.lu, transposed, basis, sides)
        self.by_unknown, self.by_room = by_unknown, by_room
        memory = self.arena.allocate(cython.sizeof(Number) * (count + 2))
        self.rooms = cython.cast(cython.pointer[Number], memory)
        memory = self.arena.allocate(cython.sizeof(Rough) * (count + 1))
        self.rough = cython.cast(cython.pointer[Rough], memory)
        self.steps, self.least = self.rooms + count, self.arena.doubles(2)
        self.reached = self.arena.ints(count + 1)
        self.violations = np.zeros(count)
        violation = doubles_of(self.violations)
        self.solution.solve(sides.count - 2)
        self.solution.refine()
        self.trusted = self.solution.converge()
        self.solution.entries[basis.count].high = 1.0
        for k in range(count):
            room = self._measure(k)
            if room.high < 0.0:
                violation[k] = max(-room.high - room.error, 0.0)
                room.high, room.low, room.error = 0.0, 0.0, max(room.high + room.error, 0.0)
            self.rooms[k] = room
            self.rough[k].least = max(room.high - room.error, 0.0)
            self.rough[k].most = room.high + room.error
            if room.high == 0.0:
                for entry in range(by_room.start[k], by_room.start[k + 1]):
                    if self.solution.listed[by_room.index[entry]]:
                        hidden = fabs(by_room.high[entry]) * self.solution.error
                        self.rough[k].faint += hidden / SHORT_STEP
        self.solution.entries[basis.count].high = 0.0
        self.blocking = self.arena.doubles(2 * basis.count)
        for k in range(2 * basis.count):
            self.blocking[k] = INFINITY
        for k in range(count):
            entry = by_room.start[k]
            if self.rough[k].most == 0.0 and by_room.start[k + 1] == entry + 2:
                factor = by_room.high[entry]
                place = 2 * by_room.index[entry] + (factor < 0.0)
                self.blocking[place] = min(self.blocking[place], self.rough[k].faint / fabs(factor))

    def range_parameters(self, values: Floats, ends: Floats, sure: Flags) -> None:
        """Fill in the two ends for each parameter, one after another until the time is up."""
        count: cython.int = values.shape[1]
        value, end, is_sure = doubles_of(values), doubles_of(ends), flags_of(sure)
        with cython.nogil:
            for k in range(count):
                self.monitor.poll()
                self.solution.solve(k)
                if self._is_blocked():
                    end[2 * k] = end[2 * k + 1] = value[k]
                    is_sure[k] = self.trusted
                elif self.solution.refine():
                    self._test()
                    is_sure[k] = self._ends(value[k], value[count + k], end + 2 * k)
                    if not is_sure[k] and self.solution.converge():
                        self._test()
                        is_sure[k] = self._ends(value[k], value[count + k], end + 2 * k)

    def range_constants(self, values: Floats, signs: Floats) -> tuple[Floats, Any]:
        """The ends, and whether they are sure, for values that add to one room each, by a sign."""
        count: cython.int = self.by_room.count
        ends, sure = np.empty((count, 2)), np.zeros(count, np.int8)
        value, sign, end = doubles_of(values), doubles_of(signs), doubles_of(ends)
        is_sure = flags_of(sure)
        for k in range(count):
            self._begin()
            self.steps[cython.cast(cython.int, sign[k] < 0.0)] = self.rooms[k]
            is_sure[k] = self._ends(value[k], value[count + k], end + 2 * k)
        return ends, sure.view(bool)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_blocked(self) -> cython.bint:
        """Whether rates far above rounding error allow no step either way, as is common at a
        degenerate vertex. Refinement could then change nothing.
        """
        clear = CLEAR * sqrt(self.solution.contraction) * self.solution.size
        down: cython.bint = False
        up: cython.bint = False
        for k in range(self.solution.count):
            i = self.solution.index[k]
            value = self.solution.entries[i].high
            rises: cython.int = value > 0.0
            up |= fabs(value) > clear + self.blocking[2 * i + rises]
            down |= fabs(value) > clear + self.blocking[2 * i + 1 - rises]
            if up & down:
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _begin(self) -> cython.void:
        for side in range(2):
            self.steps[side].high = self.least[side] = INFINITY
            self.steps[side].low = self.steps[side].error = 0.0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _test(self) -> cython.void:
        """Plain sums rule most rooms out. The rates of the others are measured closely."""
        start, index, high = self.by_unknown.start, self.by_unknown.index, self.by_unknown.high
        rough, reached, steps = self.rough, self.reached, self.steps
        count: cython.int = 0
        entries, unknowns = self.solution.entries, self.solution.index
        for k in range(self.solution.count):
            i = unknowns[k]
            value = entries[i].high
            slop = ROUGH * fabs(value) + entries[i].error
            if slop > 0.0:
                for entry in range(start[i], start[i + 1]):
                    one = rough + index[entry]
                    reached[count] = index[entry]
                    count += one.slop <= 0.0
                    one.rate += value * high[entry]
                    one.slop += slop * fabs(high[entry]) + 1e-300  # Zero means not listed.
        self._begin()
        down = up = INFINITY  # The steps are no longer than these.
        for k in range(count):
            one = rough + reached[k]
            slop = one.slop + one.faint
            if one.most < down * (one.rate - slop):
                down = one.most / (one.rate - slop)
            if one.most < up * (-one.rate - slop):
                up = one.most / (-one.rate - slop)
        if down == 0.0:
            steps[0].high = 0.0
        if up == 0.0:
            steps[1].high = 0.0
        for k in range(count):
            one = rough + reached[k]
            if (one.least < down * (one.slop + one.rate)) | (
                one.least < up * (one.slop - one.rate)
            ):
                self._limit(reached[k])
            one.rate = one.slop = 0.0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _measure(self, k: cython.int) -> Number:
        """Room k of the solution at hand. Dust is an exact zero."""
        total = cython.declare(Number)
        total.high = total.low = total.error = 0.0
        dust = 0.0
        sharp: cython.bint = True
        high, low = cython.address(total.high), cython.address(total.low)
        for entry in range(self.by_room.start[k], self.by_room.start[k + 1]):
            one, factor = (
                self.solution.entries + self.by_room.index[entry],
                self.by_room.high[entry],
            )
            if one.high != 0.0 or one.error != 0.0:
                add_product(high, low, factor, self.by_room.low[entry], one.high, one.low)
                total.error += fabs(factor) * (one.error + FINE * fabs(one.high))
                dust += fabs(factor) * (one.dust + FINE * fabs(one.high))
                sharp &= one.dust > 0.0 or one.error == 0.0
        add(high, low, 0.0)
        if fabs(total.high) <= dust and sharp:
            total.high = total.low = total.error = 0.0
        return total

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _limit(self, k: cython.int) -> cython.void:
        """Shorten a step so that room k does not become negative."""
        room, rate = self.rooms[k], self._measure(k)
        if fabs(rate.high) <= rate.error:
            if rate.error > 0.0:
                least = self.rough[k].least / (2.0 * rate.error)
                self.least[0], self.least[1] = min(self.least[0], least), min(self.least[1], least)
            return
        step = self.steps + cython.cast(cython.int, rate.high < 0.0)
        size, size_low = fabs(rate.high), rate.low if rate.high > 0.0 else -rate.low
        if size < self.rough[k].faint:
            room.error += SHORT_STEP * self.rough[k].faint
        high = room.high / size
        low = (fma(-high, size, room.high) + room.low - high * size_low) / size
        error = (room.error + high * rate.error) / (size - rate.error)
        longer = (high - step.high) + (low - step.low)
        if longer < 0.0:
            step.high, step.low, step.error = high, low, max(error, step.error + longer)
        elif error - longer > step.error:
            step.error = error - longer

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _ends(self, value: cython.double, low: cython.double, ends: cython.p_double) -> cython.bint:
        sure: cython.bint = self.trusted
        rest: cython.double
        for side in range(2):
            step, sign = self.steps[side], 2.0 * side - 1.0
            if step.high == INFINITY:
                ends[side] = sign * INFINITY
                sure &= self.least[side] == INFINITY
                continue
            ends[side], rest = value, low + sign * step.low
            add(ends + side, cython.address(rest), sign * step.high)
            error = max(step.error, step.high - self.least[side])
            size = fabs(value)
            zero: cython.bint = fabs(ends[side]) <= min(error + FINE * size, NEAR_ZERO * size)
            if zero and error <= UNSEEN * size:
                ends[side] = 0.0
            else:
                sure &= error <= ACCURACY * fabs(ends[side])
        return sure
