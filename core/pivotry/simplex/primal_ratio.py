"""The primal method's choice of the leaving variable.

As the entering variable moves in its `direction`, `x[k]` changes at the speed
`-direction * alpha[k]`, and its breakpoint is the step at which it reaches the bound ahead. A
feasible variable blocks there. In phase 1, an infeasible one, marked by its cost, may pass the
bound that it violates, which takes `|alpha[k]|` off the slope of the sum of infeasibilities.

I. Maros, "A general phase-I method in linear programming", European Journal of Operational
Research 23 (1986), 64-77.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER
from cython.cimports.pivotry.simplex.pivoting import Pivoting
from cython.cimports.pivotry.simplex.step import Step
from cython.cimports.pivotry.strategy.ratio_test import RatioTest


class PrimalStep(Step):
    """Item k is position k at a bound that blocks, and `rows + k` at one that may be passed."""

    def __init__(self, pivoting: Pivoting, rule: RatioTest) -> None:
        Step.__init__(self, pivoting, rule, 2 * pivoting.state.rows)
        self.basic, self.rows = self.state.basic, self.state.rows
        self.span = self.arena.doubles(2 * self.rows)
        for k in range(self.rows):
            self.span[k] = INFINITY
            self.span[self.rows + k] = 1.0
        self.length = 0.0
        self.status = AT_LOWER

    def choose(
        self,
        direction: cython.double,
        slope: cython.double,
        min_pivot: cython.double,
        phase_one: cython.bint,
    ) -> cython.int:
        """The position to leave, with its new `status` and the `length`, or -1 if none blocks."""
        if not self.gather(direction, min_pivot, phase_one):
            self.length = INFINITY
            return -1
        choice = self.stop(slope, self.state.primal_tolerance)
        position = self.item[choice] % self.rows
        rising: cython.bint = direction * self.pivoting.column.value[position] < 0.0
        self.status = AT_UPPER if rising == (self.item[choice] < self.rows) else AT_LOWER
        self.length = self.gap[choice] / self.rate[choice]
        return position

    def gather(
        self, direction: cython.double, min_pivot: cython.double, phase_one: cython.bint
    ) -> cython.int:
        """List the entering column's breakpoints, and return how many there are."""
        x, lower, upper = self.state.x, self.state.x_lower, self.state.x_upper
        index, value = self.pivoting.column.index, self.pivoting.column.value
        item, gap, rate = self.item, self.gap, self.rate
        rows = self.state.rows
        count: cython.int = 0
        for entry in range(self.pivoting.column.count):
            k = index[entry]
            speed = -direction * value[k]
            if phase_one:
                side = self.state.cost[self.state.basic[k]]
                if side * speed > 0.0:
                    continue
                if side != 0.0 and fabs(speed) > min_pivot:
                    item[count] = rows + k
                    gap[count] = lower[k] - x[k] if speed > 0.0 else x[k] - upper[k]
                    rate[count] = fabs(speed)
                    count += 1
            room = upper[k] - x[k] if speed > 0.0 else x[k] - lower[k]
            item[count] = k
            gap[count] = room
            rate[count] = fabs(speed)
            count += (fabs(speed) > min_pivot) & (room < INFINITY)
        self.count = count
        return count
