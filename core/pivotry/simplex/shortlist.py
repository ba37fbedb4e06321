"""The item of greatest merit, without looking at them all.

A sparse iteration changes few merits, so a list of the best candidates is kept up as they change.
Unlike partial pricing, this always finds the best of all.

J. A. J. Hall and K. I. M. McKinnon, "Hyper-sparsity in the revised simplex method and how to
exploit it", Computational Optimization and Applications 32 (2005), 259-283.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import sqrt
from cython.cimports.libc.string import memset
from cython.cimports.pivotry.memory import Arena

# The cutoff while every item of positive merit is listed.
ANY = cython.declare(cython.double, 1e-300)
# The length aimed at is this, plus this share of the square root of the size.
MIN_TARGET = cython.declare(cython.int, 16)
TARGET_SHARE = cython.declare(cython.double, 0.5)
# A list is shortened only at this many times that length, so that shortening is rare.
OVERGROWN = cython.declare(cython.int, 4)
# The new cutoff is the merit of this rank in a sample: enough to be steady, and quick to find.
SAMPLE_RANK = cython.declare(cython.int, 8)


class Shortlist:
    """Lists every item whose `merit` is above a cutoff, so the best listed is the best of all.

    After writing merits, pass the items to `admit`, or call `forget`. A list of about the square
    root of the size balances scanning it at each choice against refilling it when it runs dry.
    """

    def __init__(self, size: cython.int) -> None:
        self.arena = Arena()
        self.size = size
        self.target = MIN_TARGET + cython.cast(cython.int, TARGET_SHARE * sqrt(size))
        self.merit = self.arena.doubles(size)
        self.listed = self.arena.flags(size)
        self.items = self.arena.ints(size + 1)
        self.top = self.arena.doubles(SAMPLE_RANK)
        self.count = 0
        self.changed = 0
        self.cutoff = ANY
        self.stale = True
        self.just_forgotten = False

    def forget(self) -> cython.void:
        """Most merits have changed. The next choice looks at all, and only the one after lists."""
        self.stale = self.just_forgotten = True

    def rebuild(self) -> cython.void:
        self.stale = False
        merit, items = self.merit, self.items
        count: cython.int = 0
        for item in range(self.size):
            items[count] = item
            count += merit[item] > ANY
        memset(self.listed, 0, cython.cast(cython.uint, self.size))
        for k in range(count):
            self.listed[items[k]] = True
        self.count = count
        self.changed = 0
        self.cutoff = ANY

    def admit(self, index: cython.p_int, count: cython.int) -> cython.void:
        if self.stale:
            return
        merit, items, listed, cutoff = self.merit, self.items, self.listed, self.cutoff
        length: cython.int = self.count
        for k in range(count):
            item = index[k]
            new: cython.int = (merit[item] > cutoff) & (listed[item] == 0)
            items[length] = item
            length += new
            listed[item] |= new
        self.count = length
        self.changed += count

    def admit_one(self, item: cython.int) -> cython.void:
        self.admit(cython.address(item), 1)

    def best(self) -> cython.int:
        """The item of greatest merit, or -1 if none has any."""
        if self.just_forgotten:
            self.just_forgotten = False
            return self.best_of_all()
        if self.stale:
            self.rebuild()
        while True:
            # A short list gains little while the updates themselves touch as many items.
            if self.count > OVERGROWN * self.target + self.changed:
                self.shorten()
            self.changed = 0
            merit, items, listed, cutoff = self.merit, self.items, self.listed, self.cutoff
            greatest = 0.0
            choice: cython.int = -1
            kept: cython.int = 0
            for k in range(self.count):
                item = items[k]
                stays: cython.int = merit[item] >= cutoff
                items[kept] = item
                kept += stays
                listed[item] = stays
                if merit[item] > greatest:
                    greatest, choice = merit[item], item
            self.count = kept
            if kept:
                return choice
            if cutoff == ANY:
                return -1
            self.rebuild()

    def best_of_all(self) -> cython.int:
        merit = self.merit
        greatest = ANY
        choice: cython.int = -1
        for item in range(self.size):
            if merit[item] > greatest:
                greatest, choice = merit[item], item
        return choice

    def shorten(self) -> cython.void:
        """Raise the cutoff to a merit from a sample, so as to keep about `target` items."""
        merit, items = self.merit, self.items
        top = self.top
        for place in range(SAMPLE_RANK):
            top[place] = self.cutoff
        k = 0
        while k < self.count:
            value = merit[items[k]]
            place = SAMPLE_RANK - 1
            if value > top[place]:
                while place > 0 and value > top[place - 1]:
                    top[place] = top[place - 1]
                    place -= 1
                top[place] = value
            k += self.target // SAMPLE_RANK
        cutoff = top[SAMPLE_RANK - 1]
        ties = self.target if cutoff > ANY else 0
        kept = 0
        for k in range(self.count):
            item = items[k]
            if merit[item] > cutoff or (merit[item] == cutoff and ties > 0):
                ties -= 1 if merit[item] == cutoff else 0
                items[kept] = item
                kept += 1
            else:
                self.listed[item] = False
        self.count = kept
        self.cutoff = cutoff
