"""The `forrest-tomlin` basis update.

With B = L U, a new column a in position p puts the *spike* inv(L) a into U. Row p of U is cleared
by the multipliers -z[k] / z[p], where z U is unit vector p, and the new pivot is the old one times
the simplex pivot. See Forrest and Tomlin, "Updated triangular factors of the basis to maintain
sparsity in the product form simplex method" (1972).
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memmove
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import Arena
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry.strategy.updater import BasisUpdater
from cython.cimports.pivotry_plugins.updaters.work import entry_work

import pivotry


class ForrestTomlin(BasisUpdater):
    """Move the spike and its row to the very end of U, and clear that row with one row eta.

    No rows are swapped, so U gains only the spike. The multipliers come for free from the backward
    solve that the simplex method makes anyway; they are not bounded, so the update relies on the
    engine's comparison of the row and the column pivot.

    The move is done by bordering. Each update gives the pivot a new *slot* at the end of both
    triangles and leaves its old slot dead, with a zero for its inverse pivot. The eta is the new
    row of L and the spike the new column of U. So both stay triangular in their natural order,
    and a solve touches only the etas and spikes that its nonzeros reach.
    """

    name = "forrest-tomlin"
    interface = INTERFACE_VERSION

    def __cinit__(self) -> None:
        self.arena = Arena()
        self.room = 0
        self.slot_of: cython.p_int = cython.NULL
        self.position_of: cython.p_int = cython.NULL

    def c_load(self) -> cython.int:
        self.reserve()
        for k in range(self.factors.size):
            self.slot_of[k] = k
        self.spike_end = self.eta_end = self.eta_position = -1
        self.smallest_slot = self.largest_slot = -1
        return 0

    def reserve(self) -> cython.int:
        self.factors.reserve(self.factors.order + 1)
        if self.room < self.factors.room:
            self.slot_of = self.arena.resize_ints(self.slot_of, self.factors.room)
            self.position_of = self.arena.resize_ints(self.position_of, self.factors.room)
            self.room = self.factors.room
        return 0

    def c_ftran(self, vector: SparseVector, entering: cython.bint) -> cython.int:
        if vector.room < self.factors.order:
            vector.reserve(self.factors.order)
        self.factors.ftran_lower(vector)
        if entering:
            self.keep_spike(vector)
        self.factors.ftran_upper(vector)
        self.to_positions(vector)
        return 0

    def c_ftran_pair(self, entering: SparseVector, other: SparseVector) -> cython.int:
        if min(entering.room, other.room) < self.factors.order:
            entering.reserve(self.factors.order)
            other.reserve(self.factors.order)
        self.factors.ftran_lower_pair(entering, other)
        self.keep_spike(entering)
        self.factors.ftran_upper_pair(entering, other)
        self.to_positions(entering)
        self.to_positions(other)
        return 0

    def to_positions(self, vector: SparseVector) -> cython.void:
        """The new slots come first in a result. Their positions are dead slots, and so free."""
        index, value = vector.index, vector.value
        if vector.count < 0:
            for slot in range(self.factors.size, self.factors.order):
                value[self.position_of[slot]] += value[slot]
                value[slot] = 0.0
        for k in range(vector.count):
            slot = index[k]
            if slot < self.factors.size:
                break
            index[k] = self.position_of[slot]
            value[index[k]] = value[slot]
            value[slot] = 0.0

    def c_btran(self, vector: SparseVector, leaving: cython.int) -> cython.int:
        if vector.room < self.factors.order:
            vector.reserve(self.factors.order)
        index, value = vector.index, vector.value
        for k in range(vector.count):
            position = index[k]
            entry = value[position]
            value[position] = 0.0
            index[k] = self.slot_of[position]
            value[index[k]] = entry
        self.factors.btran_upper(vector)
        if leaving >= 0:
            self.keep_eta(vector, leaving)
        self.factors.btran_lower(vector)
        spent = 0
        while spent < vector.count and index[spent] >= self.factors.size:
            value[index[spent]] = 0.0
            spent += 1
        vector.count -= spent
        memmove(index, index + spent, vector.count * cython.sizeof(cython.int))
        return 0

    def keep_spike(self, spike: SparseVector) -> cython.int:
        """Write the spike at the tail of U, where it stays open until the update."""
        self.factors.upper_columns.reserve(spike.count)
        index, value = self.factors.upper_columns.index, self.factors.upper_columns.value
        slots, entries, inverse = spike.index, spike.value, self.factors.inverse
        tail: cython.Py_ssize_t = self.factors.upper_columns.used
        for k in range(spike.count):
            index[tail] = slots[k]
            value[tail] = entries[slots[k]]
            tail += inverse[slots[k]] != 0.0
        self.spike_end = tail
        return 0

    def keep_eta(self, z: SparseVector, position: cython.int) -> cython.int:
        """With z U = e_p, the multiple of row k to subtract from row p is -z_k / z_p."""
        self.factors.lower_rows.reserve(z.count + 1)
        tail = self.factors.lower_rows.used
        index, value = self.factors.lower_rows.index + tail, self.factors.lower_rows.value + tail
        slot = self.slot_of[position]
        scale = -self.factors.pivots[slot]
        for k in range(z.count):
            index[k] = z.index[k]
            value[k] = scale * z.value[z.index[k]]
        # The first entry is the row itself, which moves to the new slot.
        index[0], value[0] = slot, -1.0
        self.eta_end = tail + max(z.count, 1)
        self.eta_position = position
        return 0

    def c_update(self, position: cython.int, column: SparseVector) -> cython.int:
        old, new = self.slot_of[position], self.factors.order
        pivot = self.factors.pivots[old] * column.value[position]
        if self.spike_end < 0 or self.eta_position != position or not 0.0 < fabs(pivot) < INFINITY:
            return 0
        self.reserve()
        removed = self.factors.upper_columns.end[old] - self.factors.upper_columns.start[old]
        removed += self.factors.upper_rows.end[old] - self.factors.upper_rows.start[old]
        self.factors.retire(old)

        self.factors.upper_columns.close(new, self.spike_end)
        entry = self.factors.upper_columns.find(new, old)
        if entry >= 0:
            self.factors.upper_columns.remove_at(new, entry)
        self.factors.upper_rows.close(new, self.factors.upper_rows.used)
        self.factors.upper_rows.mirror(self.factors.upper_columns, new)
        self.factors.lower_rows.close(new, self.eta_end)
        self.factors.lower_columns.close(new, self.factors.lower_columns.used)
        self.factors.lower_columns.mirror(self.factors.lower_rows, new)

        self.factors.pivots[new] = pivot
        self.factors.inverse[new] = 1.0 / pivot
        self.factors.order = new + 1
        self.slot_of[position] = new
        self.position_of[new] = position
        self.spike_end = self.eta_position = -1
        if old == self.smallest_slot or old == self.largest_slot:
            self.smallest_slot = self.largest_slot = -1
        elif self.smallest_slot >= 0:
            self.track_extremes(new)

        added = self.factors.upper_columns.end[new] - self.factors.upper_columns.start[new]
        added += self.factors.lower_rows.end[new] - self.factors.lower_rows.start[new] - 1
        self.nonzeros += added - removed
        self.work += entry_work() * (added + removed)
        return 1

    def c_diagonal_range(self) -> cython.int:
        """A full pass is needed only after an update has removed one of the two extremes."""
        if self.smallest_slot < 0:
            self.smallest, self.largest = INFINITY, 0.0
            for slot in range(self.factors.order):
                self.track_extremes(slot)
        return 0

    def track_extremes(self, slot: cython.int) -> cython.void:
        size = fabs(self.factors.pivots[slot])
        if 0.0 < size < self.smallest:
            self.smallest, self.smallest_slot = size, slot
        if size > self.largest:
            self.largest, self.largest_slot = size, slot


@pivotry.hookimpl
def pivotry_basis_updaters() -> list[type[BasisUpdater]]:
    return [ForrestTomlin]
