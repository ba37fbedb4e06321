"""The effort of rational arithmetic, which both limits an exact solve and paces its polls.

Effort is counted, not timed, in units of very roughly a microsecond.
"""

from __future__ import annotations

import math
from typing import Any

import cython

POLL_INTERVAL = 2000.0


class BudgetSpent(Exception):
    pass


class Meter:
    def __init__(self, poll: Any, budget: float | None) -> None:
        self.poll = poll
        self.budget = math.inf if budget is None else budget
        self.pivots = self.unpriced = 0
        self.spent = self.due = 0.0

    def spend(self, amount: cython.double) -> cython.int:
        self.spent += amount
        if self.spent >= self.due:
            if self.spent > self.budget:
                raise BudgetSpent
            self.due = min(self.spent + POLL_INTERVAL, self.budget)
            if self.poll is not None:
                self.poll(self.pivots)
        return 0

    def operate(self, count: cython.longlong, operand: Any) -> cython.int:
        """Count products and sums of rationals like this one.

        Measuring an operand costs as much as using a short one, so a sample stands for several.
        The square is the cost of the gcds.
        """
        self.unpriced += count
        if self.unpriced >= 16:
            above: cython.double = operand.numerator.bit_length()
            below: cython.double = operand.denominator.bit_length()
            self.spend(self.unpriced * (0.45 + 2e-4 * above + below * (4e-3 + 2e-7 * below)))
            self.unpriced = 0
        return 0
