"""The effort of rational arithmetic, which both limits an exact solve and paces its polls.

Effort is counted, not timed, in units of very roughly a microsecond.

The meter also foresees a lack of memory, since GMP ends the process if an allocation fails.
"""

from __future__ import annotations

import math
from typing import Any

import cython
import numpy as np

from pivotry.errors import OutOfMemoryError

POLL_INTERVAL = 2000.0
# Bytes: those that may be taken between two looks at memory. As many again must be left over.
ROOM = 4 * 2**20
# What a number takes beside its digits, and the most that a unit of effort takes.
NUMBER_BYTES = cython.declare(cython.double, 128.0)
EFFORT_BYTES = cython.declare(cython.double, 256.0)
# Room for this many of the longest number covers GMP's scratch space, and those not yet sampled.
SCRATCH_NUMBERS = 64
# A system may refuse at once what it would give in pieces.
PIECE = 64 * 2**20


class BudgetSpent(Exception):
    pass


class Meter:
    def __init__(self, poll: Any, budget: float | None) -> None:
        self.poll = poll
        self.budget = math.inf if budget is None else budget
        self.pivots = self.unpriced = 0
        self.spent = self.due = self.longest = self.room = 0.0

    def spend(self, amount: cython.double) -> cython.int:
        self.spent += amount
        self.room -= EFFORT_BYTES * amount
        if self.spent >= self.due:
            if self.spent > self.budget:
                raise BudgetSpent
            self.due = min(self.spent + POLL_INTERVAL, self.budget)
            if self.poll is not None:
                self.poll(self.pivots)
        if self.room < 0.0:
            self.find_room(0.0)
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
            self.reserve(self.unpriced, above + below)
            self.unpriced = 0
        return 0

    def reserve(self, count: cython.double, bits: cython.double) -> cython.int:
        """Call before making this many numbers of this length. Raises if they may not fit."""
        size = NUMBER_BYTES + bits / 8.0
        self.longest = max(self.longest, size)
        # A short sample may stand for long numbers, so the next look comes as if all were long.
        self.room -= count * self.longest
        return self.find_room(count * size) if self.room < 0.0 else 0

    def find_room(self, size: cython.double) -> cython.int:
        """Make sure of this many bytes now, as is needed after making arrays of unforeseen size."""
        needed = int(size + 2 * ROOM + SCRATCH_NUMBERS * self.longest)
        try:  # These come from malloc, as GMP's numbers do, and are given back untouched.
            [np.empty(min(left, PIECE), np.uint8) for left in range(needed, 0, -PIECE)]
        except MemoryError:
            if self.budget < math.inf:
                raise BudgetSpent from None
            raise OutOfMemoryError("out of memory in rational arithmetic") from None
        self.room = ROOM
        return 0
