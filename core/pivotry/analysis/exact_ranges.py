"""Ranges in rational arithmetic. This module is imported when it is needed."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from gmpy2 import mpq

from pivotry.analysis.ends import Ends
from pivotry.exact.basis import RationalBasis
from pivotry.exact.meter import BudgetSpent, Meter
from pivotry.exact.program import Program
from pivotry.exact.vectors import ONE, ZERO, Scaled
from pivotry.model.basis import Basis


def range_exactly(found: Ends, check: Callable[[], None], budget: float | None) -> None:
    """Settle the ranges that are not sure, until the effort reaches `budget`. `check` may raise."""
    n = found.model.shape[1]
    with suppress(BudgetSpent):
        program = Program(found.model, Meter(lambda _: check(), budget))
        basis = RationalBasis(program, Basis(found.status[:n], found.status[n:]))
        if basis.basic != np.flatnonzero(found.basic).tolist():
            found.fault = "the result's basis is singular"
            return
        ranges = _Ranges(found, basis)
        for j in np.flatnonzero(~found.sure).tolist():
            found.ends[j] = ranges.of_cost(j) if j < n else ranges.of_row(j)
            found.sure[j] = True


class _Rooms:
    """Each room is `sign * (solution[variable] - offset)`, kept times the solution's scale."""

    def __init__(self, rooms: Any, solution: Scaled, offsets: list[mpq], meter: Meter) -> None:
        self.scale, self.meter = solution.scale, meter
        self.rooms: list[tuple[int, bool, mpq]] = []
        self.violations = np.zeros(len(offsets))
        for k, (j, sign) in enumerate(zip(*(array.tolist() for array in rooms), strict=True)):
            room = int(sign) * (solution.values[j] - offsets[k] * self.scale)
            meter.operate(2, room)
            if room < 0:
                self.violations[k] = _nearest(-room / self.scale)
            self.rooms.append((j, sign > 0, max(room, ZERO)))

    def ends(self, value: mpq, rates: Scaled) -> tuple[float, float]:
        """The range of a value with which the solution changes at these rates."""
        # Quotients of long numbers are dear, so the shortest steps are kept as pairs.
        steps = [(ONE, ZERO), (ONE, ZERO)]
        self.meter.spend(0.05 * len(self.rooms))
        for j, positive, room in self.rooms:
            if rate := rates.values[j]:
                side = (rate > 0) != positive
                if steps[side][0]:
                    self.meter.operate(4, rate)
                    if room * steps[side][1] < steps[side][0] * abs(rate):
                        steps[side] = room, abs(rate)
        down, up = (
            _nearest(value + sign * room * rates.scale / (rate * self.scale))
            if rate
            else sign * math.inf
            for sign, (room, rate) in zip((-1, 1), steps, strict=True)
        )
        return down, up


class _Ranges:
    def __init__(self, found: Ends, basis: RationalBasis) -> None:
        self.found, self.basis, program = found, basis, basis.program
        variables, signs = found.primal_rooms
        bounds = [
            (program.lower if sign > 0 else program.upper)[j]
            for j, sign in zip(variables.tolist(), signs.tolist(), strict=True)
        ]
        self.primal = _Rooms(found.primal_rooms, basis.primal(), bounds, basis.meter)
        found.note_violations(self.primal.violations, np.array(bounds, float))
        variables = found.dual_rooms[0]
        zeros = [ZERO] * len(variables)
        self.dual = _Rooms(found.dual_rooms, basis.reduced_costs(), zeros, basis.meter)
        costs = np.append(found.model.costs, np.zeros(program.m))
        found.note_violations(self.dual.violations, costs[variables])

    def of_cost(self, j: int) -> tuple[float, float]:
        unit = [ZERO] * len(self.found.basic)
        unit[j] = ONE
        rates = self.basis.reduced(unit) if self.found.basic[j] else Scaled(unit, ONE)
        down, up = self.dual.ends(self.basis.costs[j], rates)
        return (-up, -down) if self.found.model.maximize else (down, up)

    def of_row(self, j: int) -> tuple[float, float]:
        if not self.found.basic[j]:
            bound = mpq(repr(float(self.found.rest[j])))
            return self.primal.ends(bound, self.basis.balanced({j: ONE}))
        z, scale = self.basis.primal()
        self.basis.meter.operate(1, activity := z[j] / scale)
        return _nearest(activity), _nearest(activity)


def _nearest(number: mpq) -> float:
    """Python rounds a quotient of integers correctly."""
    try:
        return int(number.numerator) / int(number.denominator)
    except OverflowError:
        return math.inf if number > 0 else -math.inf
