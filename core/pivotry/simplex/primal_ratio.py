"""The primal method's choice of the leaving variable: Harris's ratio test.

As the entering variable moves in its `direction`, `x[k]` changes at the speed
`-direction * alpha[k]`, and its breakpoint is the step at which it reaches the bound ahead. A
feasible variable blocks there. In phase 1, an infeasible one, marked by its cost, may pass the
bound that it violates, which takes `|alpha[k]|` off the slope of the sum of infeasibilities.

P. M. J. Harris, "Pivot selection methods of the Devex LP code", Mathematical Programming 5
(1973), 1-28.
I. Maros, "A general phase-I method in linear programming", European Journal of Operational
Research 23 (1986), 64-77.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import Arena
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER
from cython.cimports.pivotry.simplex.breakpoints import Breakpoints
from cython.cimports.pivotry.simplex.state import State


class Harris:
    """Item k is position k at a bound that blocks, and `rows + k` at one that may be passed."""

    def __init__(self, state: State, breakpoints: Breakpoints) -> None:
        self.arena = Arena()
        self.state = state
        self.breakpoints = breakpoints
        self.span = self.arena.doubles(2 * state.rows)
        for k in range(state.rows):
            self.span[k] = INFINITY
            self.span[state.rows + k] = 1.0
        self.step = 0.0
        self.status = AT_LOWER

    def choose(
        self,
        column: SparseVector,
        direction: cython.double,
        slope: cython.double,
        min_pivot: cython.double,
        phase_one: cython.bint,
    ) -> cython.int:
        """The position to leave, with its new `status` and the `step`, or -1 if none blocks."""
        x, lower, upper = self.state.x, self.state.x_lower, self.state.x_upper
        item, gap, rate = self.breakpoints.item, self.breakpoints.gap, self.breakpoints.rate
        rows = self.state.rows
        count: cython.int = 0
        for entry in range(column.count):
            k = column.index[entry]
            speed = -direction * column.value[k]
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
        self.breakpoints.count = count
        self.breakpoints.span = self.span
        choice = self.breakpoints.choose(slope, self.state.primal_tolerance)
        if choice < 0:
            self.step = INFINITY
            return -1
        position = item[choice] % rows
        rising: cython.bint = direction * column.value[position] < 0.0
        self.status = AT_UPPER if rising == (item[choice] < rows) else AT_LOWER
        self.step = gap[choice] / rate[choice]
        return position
