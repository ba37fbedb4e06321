"""What `bartels-golub` and `reid` share: a permuted U whose rows change, and the elimination."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pivotry.lu.lines import Lines
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.lu.work import scan_work
from cython.cimports.pivotry.memory import Arena
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry.strategy.updater import BasisUpdater
from cython.cimports.pivotry_plugins.updaters.order import PivotOrder
from cython.cimports.pivotry_plugins.updaters.work import entry_work

# An update multiplies the determinant by the simplex pivot. A relative gap above this means that
# cancellation has eaten the new diagonal.
DETERMINANT_GAP = cython.declare(cython.double, 1e-6)
# What is left of an entry, if no more than this fraction of it, is rounding error.
ROUNDING = cython.declare(cython.double, 1e-15)
# The counted work of adding one entry into the working row: a multiply-add and a test.
ADD_WORK = cython.declare(cython.double, 2.0)


class PermutedUpdater(BasisUpdater):
    """Keeps M B = U, where M is the product of inv(L) and all row operations since.

    A pivot is named by its column, which is a position of the basis, and a row of U by its pivot.
    So a row that changes partners is renamed, and `order` alone says how U is triangular.

    The row operations border L. A run of them on one row is a new row of L, in a new *slot*, and
    leaves the row's old slot dead; so a solve touches only the operations that its nonzeros reach.
    The row with pivot k is in `slot_of[k]`, and `pivot_of` a dead slot is the order's dummy.

    The *working row* is the one being reduced. It is out of U, in the order's vector and queue.
    A subclass defines `restore` and `swaps`.
    """

    interface = INTERFACE_VERSION

    def row_operations(self) -> list[tuple[int, int, float]]:
        """Each (source, target, multiplier) since the factorization: target -= multiple."""
        return [] if self.factors is None else self.factors.row_operations()

    def pivot_order(self) -> list[tuple[int, int]]:
        """The row and the column of each pivot, in the order that makes U triangular."""
        if self.order is None:
            return []
        pivots = []
        for place in range(self.order.end):
            pivot = self.order.at[place]
            if pivot < self.order.size:
                row = self.slot_of[pivot]
                while row >= self.order.size:
                    row = self.factors.lower_rows.index[self.factors.lower_rows.start[row]]
                pivots.append((row, pivot))
        return pivots

    def allocate(self) -> cython.int:
        size = self.factors.size
        self.unfinished = False
        self.arena = Arena()
        self.order: PivotOrder = PivotOrder(size)
        self.rows: Lines = self.factors.upper_rows
        self.columns: Lines = self.factors.upper_columns
        self.slot_of = self.arena.ints(size)
        self.slots = size + 1
        self.pivot_of = self.arena.ints(self.slots)
        self.spike_index = self.arena.ints(size + 1)
        self.spike_value = self.arena.doubles(size + 1)
        return 0

    def c_load(self) -> cython.int:
        size = self.factors.size
        if self.rows is not self.factors.upper_rows or self.unfinished:
            with cython.gil:
                self.allocate()
        self.order.reset()
        slot_of, pivot_of = self.slot_of, self.pivot_of
        for k in range(size):
            slot_of[k] = pivot_of[k] = k
        self.factors.inverse[size] = 0.0
        self.operations = 0
        self.spike_count = self.smallest_pivot = self.largest_pivot = -1
        return 0

    def c_ftran(self, vector: SparseVector, entering: cython.bint) -> cython.int:
        if vector.room < self.factors.order:
            vector.reserve(self.factors.order)
        self.factors.ftran_lower(vector)
        if entering:
            index, value, pivot_of = self.spike_index, self.spike_value, self.pivot_of
            slots, entries, dummy = vector.index, vector.value, self.order.size
            count: cython.int = 0
            for k in range(vector.count):
                pivot = pivot_of[slots[k]]
                index[count] = pivot
                value[count] = entries[slots[k]]
                count += pivot != dummy
            self.spike_count = count
        self.work += self.order.ftran(self.columns, self.factors.inverse, vector, self.pivot_of)
        return 0

    def c_btran(self, vector: SparseVector, leaving: cython.int) -> cython.int:
        if vector.room < self.factors.order:
            vector.reserve(self.factors.order)
        self.work += self.order.btran(self.rows, self.factors.inverse, vector, self.slot_of)
        self.factors.btran_lower(vector)
        # The added slots come first in the result, and have passed their values on to true rows.
        index, value, size = vector.index, vector.value, self.order.size
        count: cython.int = vector.count
        k = 0
        while k < vector.count and index[k] >= size:
            value[index[k]] = 0.0
            k += 1
            count -= 1
        for spent in range(min(k, count)):
            index[spent] = index[vector.count - 1 - spent]
        vector.count = count
        return 0

    def c_update(self, position: cython.int, column: SparseVector) -> cython.int:
        expected = fabs(column.value[position])
        if self.spike_count < 0 or not 0.0 < expected < INFINITY:
            return 0
        if self.factors.order == self.factors.size:
            self.add_slot(0)  # A border tells `factors` that its own solves no longer hold.
        self.order.close_gaps()
        removed = self.columns.end[position] - self.columns.start[position]
        self.nonzeros -= removed
        self.work += entry_work() * removed
        self.rows.unmirror(self.columns, position)
        self.determinant_ratio = 1.0
        self.tiny = column.tiny
        self.unfinished = True  # If memory runs out, the work arrays are not left clean.
        self.restore(position)
        self.unfinished = False
        self.spike_count = -1
        return fabs(fabs(self.determinant_ratio) - expected) <= DETERMINANT_GAP * expected

    def restore(self, pivot: cython.int) -> cython.int:
        """Insert the spike as this pivot's column, now empty, and make U triangular again."""
        with cython.gil:
            raise NotImplementedError

    def swaps(
        self, diagonal: cython.double, entry: cython.double, length: cython.int
    ) -> cython.bint:
        """Whether the working row, with `entry`, takes the pivot of a row of `length` nonzeros."""
        return False

    def spike_depth(self) -> cython.int:
        """The last place at which the spike is nonzero."""
        index, place = self.spike_index, self.order.place
        depth: cython.int = 0
        for k in range(self.spike_count):
            depth = max(depth, place[index[k]])
        return depth

    def insert_spike(self, pivot: cython.int) -> cython.double:
        """Write the spike into U, but for its entry in the pivot's own row, which is returned."""
        self.columns.widen(pivot, self.spike_count)
        index, value, first = self.columns.index, self.columns.value, self.columns.start[pivot]
        tail: cython.int = first
        corner = 0.0
        for k in range(self.spike_count):
            if self.spike_index[k] == pivot:
                corner = self.spike_value[k]
            else:
                index[tail], value[tail] = self.spike_index[k], self.spike_value[k]
                tail += 1
        self.columns.end[pivot] = tail
        self.rows.mirror(self.columns, pivot)
        self.nonzeros += tail - first
        self.work += entry_work() * (tail - first)
        return corner

    def take_row(self, pivot: cython.int, entry: cython.double) -> cython.void:
        """Make a row the working row, with `entry` in its pivot's column. No pivot may move now."""
        first = self.rows.start[pivot]
        count = self.rows.end[pivot] - first
        self.working_slot = self.slot_of[pivot]
        self.working_count: int = 1 if entry != 0.0 else 0
        self.order.value[pivot] = entry
        self.order.mark(pivot)
        self.add_row(self.rows.index + first, self.rows.value + first, count, 1.0)
        self.detach_row(pivot)

    def detach_row(self, pivot: cython.int) -> cython.void:
        """Empty a row. Columns are searched from their ends, where rewritten rows gather."""
        end, index, value = self.columns.end, self.columns.index, self.columns.value
        first, last = self.rows.start[pivot], self.rows.end[pivot]
        searched = 0
        for k in range(first, last):
            column = self.rows.index[k]
            tail = end[column] - 1
            entry = tail
            while index[entry] != pivot:
                entry -= 1
            index[entry], value[entry] = index[tail], value[tail]
            end[column] = tail
            searched += tail - entry
        self.rows.end[pivot] = first
        self.nonzeros -= last - first
        self.work += entry_work() * (last - first) + scan_work() * searched

    def add_row(
        self, index: cython.p_int, value: cython.p_double, count: cython.int, factor: cython.double
    ) -> cython.void:
        """Add a multiple of some entries to the working row, and drop what cancels."""
        row, tiny = self.order.value, self.tiny
        nonzeros: cython.int = self.working_count
        for k in range(count):
            column = index[k]
            old = row[column]
            new = old + factor * value[k]
            kept: cython.bint = fabs(new) > tiny + ROUNDING * fabs(old)
            row[column] = new if kept else 0.0
            nonzeros += kept - (old != 0.0)
            if old == 0.0:
                self.order.mark(column)
        self.working_count = nonzeros
        self.work += entry_work() + ADD_WORK * count

    def eliminate(self, last: cython.int) -> cython.int:
        """Clear the working row up to the column `last`, and settle it with that pivot."""
        row, stop = self.order.value, self.order.place[last]
        self.order.mark(last)
        place = self.order.pop(0)
        while place < stop:
            pivot = self.order.at[place]
            entry = row[pivot]
            if entry != 0.0:
                row[pivot] = 0.0
                diagonal = self.factors.pivots[pivot]
                if self.swaps(diagonal, entry, self.rows.end[pivot] - self.rows.start[pivot] + 1):
                    self.swap_rows(pivot, entry)
                    self.order.mark(last)
                    diagonal, entry = entry, diagonal
                else:
                    self.working_count -= 1
                multiplier = entry / diagonal
                first = self.rows.start[pivot]
                count = self.rows.end[pivot] - first
                self.add_row(self.rows.index + first, self.rows.value + first, count, -multiplier)
                self.record(self.slot_of[pivot], multiplier)
            place = self.order.pop(place)
        entry = row[last]
        row[last] = 0.0
        return self.settle(last, entry)

    def swap_rows(self, pivot: cython.int, entry: cython.double) -> cython.int:
        """Exchange the working row with a row of U, both without their entries in its column."""
        # The spike is in U by now, so its arrays are free.
        index, value, slot = self.spike_index, self.spike_value, self.slot_of[pivot]
        first = self.rows.start[pivot]
        count = self.rows.end[pivot] - first
        for k in range(count):
            index[k], value[k] = self.rows.index[first + k], self.rows.value[first + k]
        self.detach_row(pivot)
        self.settle(pivot, entry)
        self.working_slot = slot
        self.add_row(index, value, count, 1.0)
        return 0

    def settle(self, pivot: cython.int, entry: cython.double) -> cython.int:
        """Move the rest of the working row into the empty row of a pivot, now worth `entry`."""
        self.rows.widen(pivot, self.working_count)
        index, value, row = self.rows.index, self.rows.value, self.order.value
        first = self.rows.start[pivot]
        tail: cython.int = first
        place = self.order.pop(self.order.place[pivot])
        while place < self.order.end:
            column = self.order.at[place]
            if row[column] != 0.0:
                index[tail], value[tail] = column, row[column]
                row[column] = 0.0
                tail += 1
            place = self.order.pop(place)
        self.rows.end[pivot] = tail
        self.columns.mirror(self.rows, pivot)
        self.working_count = 0
        self.nonzeros += tail - first
        self.work += entry_work() * (tail - first)
        self.set_pivot(pivot, entry)
        self.close_eta()
        self.slot_of[pivot] = self.working_slot
        self.pivot_of[self.working_slot] = pivot
        return 0

    def record(self, source: cython.int, multiplier: cython.double) -> cython.int:
        """Write an operation on the working row at the tail of L, after a place kept free."""
        self.operations += 1
        entry = self.factors.lower_rows.used + self.operations
        if entry >= self.factors.lower_rows.capacity:
            self.factors.lower_rows.reserve(self.operations + 1)
        self.factors.lower_rows.index[entry] = source
        self.factors.lower_rows.value[entry] = multiplier
        return 0

    def close_eta(self) -> cython.int:
        """Make a row of L of the recorded operations, if any, and move the working row there."""
        if self.operations:
            self.factors.lower_rows.index[self.factors.lower_rows.used] = self.working_slot
            self.factors.lower_rows.value[self.factors.lower_rows.used] = -1.0
            self.pivot_of[self.working_slot] = self.order.size
            self.working_slot = self.add_slot(self.operations + 1)
            self.nonzeros += self.operations
            self.work += entry_work() * self.operations
            self.operations = 0
        return 0

    def add_slot(self, entries: cython.int) -> cython.int:
        """Border L with the entries at its tail, and return their slot."""
        slot = self.factors.order
        self.factors.reserve(slot + 1)
        if slot >= self.slots:
            self.pivot_of = self.arena.resize_ints(self.pivot_of, self.factors.room)
            self.slots = self.factors.room
        self.pivot_of[slot] = self.order.size
        self.factors.lower_rows.close(slot, self.factors.lower_rows.used + entries)
        self.factors.lower_columns.close(slot, self.factors.lower_columns.used)
        self.factors.lower_columns.mirror(self.factors.lower_rows, slot)
        self.factors.order = slot + 1
        return slot

    def set_pivot(self, pivot: cython.int, value: cython.double) -> cython.void:
        self.determinant_ratio *= value * self.factors.inverse[pivot]
        self.factors.pivots[pivot] = value
        self.factors.inverse[pivot] = 1.0 / value
        if pivot == self.smallest_pivot or pivot == self.largest_pivot:
            self.smallest_pivot = self.largest_pivot = -1
        elif self.smallest_pivot >= 0:
            self.track_extremes(pivot)

    def c_diagonal_range(self) -> cython.int:
        """A full pass is needed only after an update has changed one of the two extremes."""
        if self.smallest_pivot < 0:
            pivots = self.factors.pivots
            smallest: cython.double = INFINITY
            largest = 0.0
            for pivot in range(self.factors.size):
                size = fabs(pivots[pivot])
                if size < smallest:
                    smallest, self.smallest_pivot = size, pivot
                if size > largest:
                    largest, self.largest_pivot = size, pivot
            self.smallest, self.largest = smallest, largest
        return 0

    def track_extremes(self, pivot: cython.int) -> cython.void:
        size = fabs(self.factors.pivots[pivot])
        if size < self.smallest:
            self.smallest, self.smallest_pivot = size, pivot
        if size > self.largest:
            self.largest, self.largest_pivot = size, pivot
