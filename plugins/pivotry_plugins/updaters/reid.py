"""The `reid` basis update.

With B = L U, a new column a puts the *spike* inv(L) a into U, and permutations do as much as they
can to make U triangular again. See Reid, "A sparsity-exploiting variant of the Bartels-Golub
decomposition for linear programming bases" (1982).
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry_plugins.updaters.permuted import PermutedUpdater
from cython.cimports.pivotry_plugins.updaters.work import entry_work

import pivotry

# The counted work of reaching a row: through the bitmap, and then in the search for singletons.
REACH_WORK = cython.declare(cython.double, 6.0)


@cython.cclass
class Reid(PermutedUpdater):
    """Shrink the bump by permutation, and eliminate only in what is left.

    The bump runs from the spike's column to its last nonzero. Its column singletons go in front
    of it and its row singletons behind it. While the spike is itself a singleton, its one entry
    becomes that row's pivot, and the row's former pivot column is the new spike. So there is no
    arithmetic at all if the spiked matrix can be permuted to a triangle. The rest is eliminated as
    by `bartels-golub`, except that of two rows that both pass the threshold, the shorter is the
    pivot row.

    The pivots that the spike's row leads to move to the end of the order, and all others stay.
    That gives the same bump as shifting the column singletons forward, without visiting them.
    """

    name = "reid"
    interface = INTERFACE_VERSION
    threshold = pivotry.Option(
        0.1, "Reid's u: no multiplier exceeds its reciprocal.", above=0.0, maximum=1.0
    )

    min_ratio: cython.double
    # The pivots reached from the spike's row, the ordinary rows of the bump, and flags for those.
    reached: cython.p_int
    bump: cython.p_int
    in_bump: cython.p_schar

    def __init__(self, **options: object) -> None:
        super().__init__(**options)
        self.min_ratio = self.threshold

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def allocate(self) -> cython.int:
        PermutedUpdater.allocate(self)
        self.reached = self.arena.ints(self.factors.size + 1)
        self.bump = self.arena.ints(self.factors.size + 1)
        self.in_bump = self.arena.flags(self.factors.size)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def restore(self, pivot: cython.int) -> cython.int:
        depth = self.spike_depth()
        if depth <= self.order.place[pivot]:
            self.set_pivot(pivot, self.insert_spike(pivot))
            return 0
        # What the spike's row does not lead to is a column singleton.
        count = self.order.reach(self.rows, pivot, self.reached)
        corner = self.insert_spike(pivot)
        ordinary = self.split_row_singletons(count, depth)
        if ordinary == 0:
            self.order.move_last(self.reached, count)
            self.set_pivot(pivot, corner)
            return 0
        # The new order: the spikes that were singletons, the bump, its spike, the row singletons.
        singletons = self.count_spike_singletons(pivot, corner, ordinary)
        bump = self.bump
        bump[0] = pivot
        self.order.move_last(bump, singletons)
        for k in range(ordinary, singletons, -1):
            self.order.move_last(bump + k, 1)
        self.order.move_last(bump + singletons, 1)
        self.order.move_last(self.reached + ordinary + 1, count - ordinary - 1)
        self.take_row(pivot, corner)
        for k in range(singletons):
            self.change_partner(bump[k + 1], bump[k])
        return self.eliminate(bump[singletons])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def split_row_singletons(self, count: cython.int, depth: cython.int) -> cython.int:
        """Return the number of reached rows that lead on to the spike.

        They go to `bump[1:]`, last first. The others close up at the end of `reached`.
        """
        start, end, index = self.rows.start, self.rows.end, self.rows.index
        reached, in_bump, place = self.reached, self.in_bump, self.order.place
        in_bump[reached[0]] = True
        ordinary: cython.int = 0
        entries = 0
        for k in range(count - 1, 0, -1):
            row = reached[k]
            entries += end[row] - start[row]
            # From the end, where the spike's entry is.
            entry = end[row] - 1 if place[row] <= depth else -1
            while entry >= start[row] and not in_bump[index[entry]]:
                entry -= 1
            if entry >= start[row]:
                ordinary += 1
                self.bump[ordinary] = row
                in_bump[row] = True
            else:
                reached[k + ordinary] = row
        in_bump[reached[0]] = False
        self.work += REACH_WORK * count + entries
        return ordinary

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def count_spike_singletons(
        self, pivot: cython.int, corner: cython.double, ordinary: cython.int
    ) -> cython.int:
        """How many spikes in turn have one entry in the bump. This clears `in_bump`.

        The last ordinary row always has an entry in the spike, so it is the one that leaves.
        """
        start, end, index = self.columns.start, self.columns.end, self.columns.index
        bump, in_bump = self.bump, self.in_bump
        in_bump[pivot] = True
        spike = pivot
        singletons: cython.int = 0
        others: cython.bint = corner != 0.0
        while singletons < ordinary and not others:
            row = bump[singletons + 1]
            in_bump[row] = False
            for entry in range(start[spike], end[spike]):
                others |= in_bump[index[entry]] != 0
            self.work += end[spike] - start[spike]
            singletons += not others
            spike = row
        in_bump[pivot] = False
        for k in range(1, ordinary + 1):
            in_bump[bump[k]] = False
        return singletons

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def change_partner(self, old: cython.int, new: cython.int) -> cython.int:
        """Pivot the row of `old` in the column `new`, whose own row is empty."""
        first = self.rows.start[old]
        count = self.rows.end[old] - first
        self.detach_row(old)
        self.rows.widen(new, count)
        index, value, target = self.rows.index, self.rows.value, self.rows.start[new]
        for k in range(count):
            if index[first + k] == new:
                index[target + k], value[target + k] = old, self.factors.pivots[old]
                self.set_pivot(new, value[first + k])
            else:
                index[target + k], value[target + k] = index[first + k], value[first + k]
        self.rows.end[new] = target + count
        self.columns.mirror(self.rows, new)
        self.nonzeros += count
        self.work += entry_work() * count
        self.slot_of[new] = self.slot_of[old]
        self.pivot_of[self.slot_of[new]] = new
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def swaps(
        self, diagonal: cython.double, entry: cython.double, length: cython.int
    ) -> cython.bint:
        if fabs(diagonal) < self.min_ratio * fabs(entry):
            return True
        return fabs(entry) >= self.min_ratio * fabs(diagonal) and self.working_count < length


@pivotry.hookimpl
def pivotry_basis_updaters() -> list[type[pivotry.BasisUpdater]]:
    return [Reid]
