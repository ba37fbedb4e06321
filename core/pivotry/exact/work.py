"""Counted work, which both limits an exact solve and paces its polls."""

import math
from collections.abc import Callable

from gmpy2 import mpq

# The unit of work is very roughly a microsecond.
POLL_INTERVAL = 2000.0
SHORT_OPERATION = 0.4
"""A product and a sum of rationals of a word or two, with the interpreter's share."""


class BudgetSpent(Exception):
    pass


class Work:
    def __init__(self, poll: Callable[[int], object] | None, budget: float | None) -> None:
        self.poll = poll
        self.budget = math.inf if budget is None else budget
        self.pivots = 0
        self.spent = 0.0
        self.due = 0.0

    def spend(self, amount: float) -> None:
        self.spent += amount
        if self.spent >= self.due:
            if self.spent > self.budget:
                raise BudgetSpent
            self.due = min(self.spent + POLL_INTERVAL, self.budget)
            if self.poll is not None:
                self.poll(self.pivots)

    def operate(self, count: int, operand: mpq) -> None:
        """Count products and sums with numbers like this one, whose gcds are most of their cost."""
        above, below = operand.numerator.bit_length(), operand.denominator.bit_length()
        self.spend(1 + count * (SHORT_OPERATION + 1e-4 * above + gcd_work(below)))


def gcd_work(bits: int) -> float:
    return bits * (3e-3 + 2e-7 * bits)
