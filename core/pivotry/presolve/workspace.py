"""The problem while it is being reduced, and the queues of the lines that have changed.

Every nonzero is stored by row and by column, and each copy knows the place of the other, so an
entry is deleted in constant time however dense its lines are.
"""

from __future__ import annotations

from collections.abc import Callable

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memcpy
from cython.cimports.pivotry.memory import Arena
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER
from cython.cimports.pivotry.presolve.pool import Pool
from cython.cimports.pivotry.presolve.records import (
    COMPARISONS_PER_VISIT,
    MET,
    RULE_COUNT,
    Activity,
    Entry,
    Line,
    Queue,
    add_term,
    clear_activity,
    is_due,
    is_equation,
    is_finite,
    larger,
    push,
)
from cython.cimports.pivotry.presolve.stack import Stack
from cython.cimports.pivotry.presolve.tolerances import cancel, is_violated, rounding

# Entries visited between two calls of `should_stop`: a few hundredths of a second.
POLL_INTERVAL = cython.declare(cython.longlong, 1_000_000)
# An entry found further into its lines than this moves towards their fronts.
SHORT_SEARCH = cython.declare(cython.int, 32)
# A full line grows by half and this much, since most lines are short.
SPARE_ENTRIES = cython.declare(cython.int, 4)


class Workspace:
    short_rows: Queue
    changed_rows: Queue
    changed_columns: Queue
    deferred_rows: Queue
    deferred_columns: Queue

    def __init__(self, rules: cython.int, should_stop: Callable[[], bool] | None) -> None:
        self.arena = Arena()
        self.pool = Pool(self.arena)
        self.stack = Stack()
        self.rules = rules
        self.should_stop = should_stop
        self.next_poll = POLL_INTERVAL
        self.effort = 0
        self.effort_limit = 0
        self.constant = 0.0
        self.bound_unit = 0.0
        self.cost_unit = 0.0
        self.halted = False
        self.hopeless = False

    def allocate(self, row_count: cython.int, column_count: cython.int) -> cython.int:
        """Make empty lines, with zero bounds and costs."""
        self.row_count = row_count
        self.column_count = column_count
        self.lines_left = row_count + column_count
        # Lines are read at random, so each gets one cache line to itself.
        size = cython.sizeof(Line)
        lines = cython.cast(cython.size_t, self.arena.allocate(size * self.lines_left + size))
        self.rows = cython.cast(cython.pointer[Line], lines + size - lines % size)
        self.columns = self.rows + row_count
        activities = self.arena.allocate(row_count * cython.sizeof(Activity))
        self.activities = cython.cast(cython.pointer[Activity], activities)
        self.cost_magnitudes = self.arena.doubles(column_count)
        self.counts = self.arena.ints(RULE_COUNT)
        _make_queue(self.arena, cython.address(self.short_rows), row_count)
        _make_queue(self.arena, cython.address(self.changed_rows), row_count)
        _make_queue(self.arena, cython.address(self.changed_columns), column_count)
        _make_queue(self.arena, cython.address(self.deferred_rows), row_count)
        _make_queue(self.arena, cython.address(self.deferred_columns), column_count)
        return 0

    def load_matrix(
        self, start: cython.p_int, index: cython.p_int, value: cython.p_double
    ) -> cython.int:
        """Fill the lines from compressed columns. Every line starts as wholly changed."""
        rows = self.rows
        self.nonzeros = start[self.column_count]
        # Growing an empty block spares the time of zeroing it.
        size = self.nonzeros * cython.sizeof(Entry)
        by_row = cython.cast(cython.pointer[Entry], self.arena.resize(self.arena.allocate(0), size))
        by_column = cython.cast(
            cython.pointer[Entry], self.arena.resize(self.arena.allocate(0), size)
        )
        self.column_entries = by_column
        for k in range(start[self.column_count]):
            rows[index[k]].capacity += 1
        for i in range(self.row_count):
            rows[i].entries = by_row
            rows[i].changes = rows[i].capacity + 1
            by_row += rows[i].capacity
        for j in range(self.column_count):
            column = self.columns + j
            column.entries = by_column + start[j]
            column.capacity = start[j + 1] - start[j]
            column.changes = column.capacity + 1
            column.announced = column.untried = True
            for k in range(start[j], start[j + 1]):
                _link(rows + index[k], column, index[k], j, value[k])
        return 0

    def allows(self, rule: cython.int) -> cython.bint:
        return self.rules >> rule & 1 != 0

    def proceeds(self) -> cython.int:
        """Whether to go on. Ask between reductions, where the problem is consistent."""
        self.effort += 1
        if self.effort >= self.next_poll and not self.halted:
            self.next_poll = self.effort + POLL_INTERVAL
            self.halted = self.effort > self.effort_limit
            if self.should_stop is not None:
                with cython.gil:
                    if self.should_stop():
                        self.halted = True
        return not self.halted

    def give_up(self) -> cython.void:
        """The problem looks infeasible or unbounded, which only the simplex method may declare."""
        self.hopeless = True
        self.halted = True

    def touch_row(self, i: cython.int) -> cython.void:
        row = self.rows + i
        row.changes += 1
        row.fingerprint = 0
        if row.size <= 1 or (row.size == 2 and is_equation(row)):
            push(cython.address(self.short_rows), i)
        elif is_due(row):
            push(cython.address(self.changed_rows), i)
        elif row.changes == 1:
            push(cython.address(self.deferred_rows), i)

    def touch_column(self, j: cython.int) -> cython.void:
        column = self.columns + j
        column.changes += 1
        column.fingerprint = 0
        column.untried = True
        if is_due(column):
            push(cython.address(self.changed_columns), j)
        elif column.changes == 1:
            push(cython.address(self.deferred_columns), j)

    def announce_row(self, i: cython.int) -> cython.void:
        """Follow up a row that has gained or lost a bound."""
        row = self.rows + i
        self.effort += row.size
        self.touch_row(i)
        for entry in row.entries[: row.size]:
            self.touch_column(entry.index)

    def announce_column(self, j: cython.int) -> cython.void:
        """Follow up any change to a column's bounds."""
        column = self.columns + j
        self.touch_column(j)
        if column.lower == column.upper:
            push(cython.address(self.changed_columns), j)
        if not column.announced:
            column.announced = True
            self.effort += column.size
            for entry in column.entries[: column.size]:
                self.touch_row(entry.index)

    def narrow(
        self,
        line: cython.pointer[Line],
        lower: cython.double,
        upper: cython.double,
        magnitude: cython.double,
    ) -> cython.int:
        """Intersect a line's bounds with these, given in either order. Returns those that moved."""
        if lower > upper:
            lower, upper = upper, lower
        magnitude = larger(magnitude, line.magnitude)
        moved: cython.int = 0
        if lower - line.lower > rounding(magnitude + fabs(lower)):
            line.lower = lower
            moved |= AT_LOWER
        if line.upper - upper > rounding(magnitude + fabs(upper)):
            line.upper = upper
            moved |= AT_UPPER
        if not moved:
            return 0
        line.magnitude = magnitude
        excess = line.lower - line.upper
        error = rounding(magnitude + fabs(line.lower))
        if is_finite(excess) and excess >= -error:
            if is_violated(excess, error, self.bound_unit):
                self.give_up()
            line.lower = line.upper = line.upper if moved == AT_LOWER else line.lower
            moved |= MET
        return moved

    def shift_row(
        self, i: cython.int, shift: cython.double, magnitude: cython.double
    ) -> cython.void:
        """Move a constant from a row's activity into its bounds."""
        row = self.rows + i
        row.magnitude = larger(row.magnitude + fabs(shift), magnitude)
        row.lower = _unless_noise(row.lower - shift, row.magnitude)
        row.upper = _unless_noise(row.upper - shift, row.magnitude)

    def price_out(
        self, i: cython.int, dual: cython.double, magnitude: cython.double
    ) -> cython.void:
        """Subtract `dual` times equation `i` from the objective."""
        row = self.rows + i
        self.constant += dual * row.lower
        for entry in row.entries[: row.size]:
            j = entry.index
            size = larger(self.cost_magnitudes[j], fabs(entry.value) * (fabs(dual) + magnitude))
            self.cost_magnitudes[j] = size
            self.columns[j].cost = _unless_noise(self.columns[j].cost - dual * entry.value, size)
            self.touch_column(j)

    def activity(self, i: cython.int) -> cython.pointer[Activity]:
        """The range of a row's activity. Counting stops at two infinite terms on both ends."""
        row = self.rows + i
        if row.changes:
            row.changes = 0
            activity = cython.declare(Activity)
            clear_activity(cython.address(activity))
            for entry in row.entries[: row.size]:
                column = self.columns + entry.index
                column.announced = False
                column.untried = True
                one, other = entry.value * column.lower, entry.value * column.upper
                magnitude = fabs(entry.value) * column.magnitude
                add_term(cython.address(activity.least), min(one, other), magnitude)
                add_term(cython.address(activity.most), max(one, other), magnitude)
                if activity.least.infinite > 1 and activity.most.infinite > 1:
                    break
            self.effort += row.size
            self.activities[i] = activity
        return self.activities + i

    def remove_row(self, i: cython.int, rule: cython.int) -> cython.void:
        row = self.rows + i
        for k in range(row.size):
            _unlink(self.columns + row.entries[k].index, row.entries[k].twin, self.rows)
            self.touch_column(row.entries[k].index)
        _retire(self, row, rule)

    def remove_column(self, j: cython.int, rule: cython.int) -> cython.void:
        column = self.columns + j
        for k in range(column.size):
            _unlink(self.rows + column.entries[k].index, column.entries[k].twin, self.columns)
            self.touch_row(column.entries[k].index)
        _retire(self, column, rule)

    def find(self, i: cython.int, j: cython.int) -> cython.int:
        """The place of an entry in its row, or -1. Only the shorter line is searched."""
        row = self.rows + i
        column = self.columns + j
        if row.size < column.size:
            for k in range(row.size):
                if row.entries[k].index == j:
                    self.effort += k // COMPARISONS_PER_VISIT + 1
                    return k
        else:
            for k in range(column.size):
                if column.entries[k].index == i:
                    self.effort += k // COMPARISONS_PER_VISIT + 1
                    return column.entries[k].twin
        self.effort += min(row.size, column.size) // COMPARISONS_PER_VISIT + 1
        return -1

    def add(self, i: cython.int, j: cython.int, value: cython.double) -> cython.int:
        """Add to an entry, which may appear or cancel."""
        row = self.rows + i
        column = self.columns + j
        place = self.find(i, j)
        if place < 0:
            if value != 0:
                _make_room(self, row)
                _make_room(self, column)
                _link(row, column, i, j, value)
                self.nonzeros += 1
        else:
            twin = row.entries[place].twin
            value = cancel(row.entries[place].value, value)
            row.entries[place].value = column.entries[twin].value = value
            if value == 0:
                _unlink(row, place, self.columns)
                _unlink(column, twin, self.rows)
                self.nonzeros -= 1
            elif min(place, twin) > SHORT_SEARCH:
                # Where two dense lines cross, the same entry tends to be wanted again and again.
                _swap(row, place, place // SHORT_SEARCH, self.columns)
                _swap(column, twin, twin // SHORT_SEARCH, self.rows)
        self.touch_row(i)
        self.touch_column(j)
        return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _unless_noise(value: cython.double, magnitude: cython.double) -> cython.double:
    return 0.0 if fabs(value) < rounding(magnitude) else value


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _retire(work: Workspace, line: cython.pointer[Line], rule: cython.int) -> cython.void:
    work.effort += line.size
    work.nonzeros -= line.size
    work.lines_left -= 1
    work.counts[rule] += 1
    line.size = 0
    line.removed = True


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(-1, check=False)
def _make_room(work: Workspace, line: cython.pointer[Line]) -> cython.int:
    if line.size == line.capacity:
        line.capacity += line.capacity // 2 + SPARE_ENTRIES
        space = work.pool.take(line.capacity * cython.sizeof(Entry))
        memcpy(space, line.entries, line.size * cython.sizeof(Entry))
        line.entries = cython.cast(cython.pointer[Entry], space)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _make_queue(arena: Arena, queue: cython.pointer[Queue], capacity: cython.int) -> cython.int:
    queue.items = arena.ints(capacity)
    queue.waiting = arena.flags(capacity)
    queue.capacity = capacity
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _link(
    row: cython.pointer[Line],
    column: cython.pointer[Line],
    i: cython.int,
    j: cython.int,
    value: cython.double,
) -> cython.void:
    """Append an entry to two lines that have room for it."""
    in_row, in_column = row.entries + row.size, column.entries + column.size
    in_row.index, in_row.twin, in_row.value = j, column.size, value
    in_column.index, in_column.twin, in_column.value = i, row.size, value
    row.size += 1
    column.size += 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _put(
    line: cython.pointer[Line], place: cython.int, entry: Entry, crossing: cython.pointer[Line]
) -> cython.void:
    """Move an entry within its line. `crossing` holds the lines of the other direction."""
    line.entries[place] = entry
    crossing[entry.index].entries[entry.twin].twin = place


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _unlink(
    line: cython.pointer[Line], place: cython.int, crossing: cython.pointer[Line]
) -> cython.void:
    """Delete one of the two copies of an entry."""
    line.size -= 1
    if place != line.size:
        _put(line, place, line.entries[line.size], crossing)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _swap(
    line: cython.pointer[Line],
    first: cython.int,
    second: cython.int,
    crossing: cython.pointer[Line],
) -> cython.void:
    entry = line.entries[first]
    _put(line, first, line.entries[second], crossing)
    _put(line, second, entry, crossing)
