"""Storage for the rows, or the columns, of a sparse matrix that changes."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.pivotry.lu.growth import with_headroom
from cython.cimports.pivotry.memory import Arena, copy_doubles, copy_ints, view_doubles, view_ints

from pivotry.lu.arrays import LineArrays

# An engine makes a dozen stores, and blocks for this many entries come from `malloc`'s cache.
FIRST_ENTRIES = cython.declare(cython.int, 120)
# Growth in proportion is too slow at first, so the storage and a moved line get this much more.
SPARE_ENTRIES = cython.declare(cython.int, 256)
SPARE_IN_LINE = cython.declare(cython.int, 3)


class Lines:
    """Line k holds the entries `start[k]:end[k]`, in no order, and may grow up to `limit[k]`.

    A line that outgrows its place moves to the tail with double the room, so the gaps left behind
    never outweigh the lines. Any method that can grow the storage may move `index` and `value`.
    """

    def __init__(self, room: cython.int, has_values: cython.bint = True) -> None:
        self.arena = Arena()
        self.has_values = has_values
        self.room = 0
        self.used = 0
        self.capacity = 0
        self.start: cython.p_int = cython.NULL
        self.end: cython.p_int = cython.NULL
        self.limit: cython.p_int = cython.NULL
        self.index: cython.p_int = cython.NULL
        self.value: cython.p_double = cython.NULL
        self.lent = False
        self.reserve_lines(room + 1)
        self.move_entries(FIRST_ENTRIES)

    def reserve_lines(self, room: cython.int) -> cython.int:
        """Make room for lines below `room`. The added ones are undefined until they are set."""
        if room > self.room:
            room = with_headroom(room)
            self.start = self.arena.resize_ints(self.start, room)
            self.end = self.arena.resize_ints(self.end, room)
            self.limit = self.arena.resize_ints(self.limit, room)
            self.room = room
        return 0

    def reserve(self, extra: cython.Py_ssize_t) -> cython.int:
        """Make room for `extra` entries, and one more, at the tail, which begins at `used`."""
        if self.used + extra >= self.capacity:
            self.move_entries((self.used + extra) * 3 // 2 + SPARE_ENTRIES)
        return 0

    def move_entries(self, capacity: cython.Py_ssize_t) -> cython.int:
        """Lent storage stays in the arena. It grows by half, so that at most triples the memory."""
        if self.lent:
            index, value = self.arena.ints(capacity), self.arena.doubles(capacity)
            memcpy(index, self.index, self.capacity * cython.sizeof(cython.int))
            memcpy(value, self.value, self.capacity * cython.sizeof(cython.double))
            self.index, self.value = index, value
        else:
            self.index = self.arena.resize_ints(self.index, capacity)
            if self.has_values:
                self.value = self.arena.resize_doubles(self.value, capacity)
        self.capacity = capacity
        return 0

    def close(self, line: cython.int, end: cython.int) -> cython.void:
        """Make a line of the entries written at the tail, up to `end`."""
        self.start[line] = self.used
        self.end[line] = end
        self.limit[line] = end
        self.used = end

    def empty(self, lines: cython.int) -> cython.void:
        """Make the first lines empty, with no room."""
        memset(self.start, 0, lines * cython.sizeof(cython.int))
        memset(self.end, 0, lines * cython.sizeof(cython.int))
        memset(self.limit, 0, lines * cython.sizeof(cython.int))

    def lay_out(self, lines: cython.int, counts: cython.p_int, spare: cython.int) -> cython.int:
        """Start again with empty lines that have room for their counts. `counts` may be `limit`."""
        start, end, limit = self.start, self.end, self.limit
        total: cython.Py_ssize_t = 0
        for line in range(lines):
            start[line] = total
            end[line] = total
            total += counts[line] + spare
            limit[line] = total
        self.used = 0
        self.reserve(total)
        self.used = total
        return 0

    def widen(self, line: cython.int, extra: cython.int) -> cython.int:
        """Make room for `extra` more entries in a line."""
        if self.end[line] + extra <= self.limit[line]:
            return 0
        source = self.start[line]
        length = self.end[line] - source
        room = 2 * length + extra + SPARE_IN_LINE
        self.reserve(room)
        index, value, target = self.index, self.value, self.used
        if self.has_values:
            for k in range(length):
                index[target + k] = index[source + k]
                value[target + k] = value[source + k]
        else:
            for k in range(length):
                index[target + k] = index[source + k]
        self.start[line] = target
        self.end[line] = target + length
        self.used += room
        self.limit[line] = self.used
        return 0

    def append(self, line: cython.int, index: cython.int, value: cython.double) -> cython.int:
        if self.end[line] == self.limit[line]:
            self.widen(line, 1)
        entry = self.end[line]
        self.index[entry] = index
        if self.has_values:
            self.value[entry] = value
        self.end[line] = entry + 1
        return 0

    def find(self, line: cython.int, index: cython.int) -> cython.int:
        """The entry of a line that has this index, or -1."""
        indices = self.index
        for entry in range(self.start[line], self.end[line]):
            if indices[entry] == index:
                return entry
        return -1

    def remove_at(self, line: cython.int, entry: cython.int) -> cython.void:
        last = self.end[line] - 1
        self.index[entry] = self.index[last]
        if self.has_values:
            self.value[entry] = self.value[last]
        self.end[line] = last

    def mirror(self, crossing: Lines, line: cython.int) -> cython.int:
        """Add the entries of one line of the transposed copy `crossing`."""
        index, value = crossing.index, crossing.value
        for entry in range(crossing.start[line], crossing.end[line]):
            self.append(index[entry], line, value[entry])
        return 0

    def unmirror(self, crossing: Lines, line: cython.int) -> cython.void:
        """Remove the entries of one line of the transposed copy `crossing`, from both."""
        index = crossing.index
        for entry in range(crossing.start[line], crossing.end[line]):
            self.remove_at(index[entry], self.find(index[entry], line))
        crossing.end[line] = crossing.start[line]

    def transpose(self, crossing: Lines, lines: cython.int) -> cython.int:
        """Become the transposed copy of a square matrix whose lines lie in order with no gaps."""
        counts, source, source_value = self.limit, crossing.index, crossing.value
        memset(counts, 0, lines * cython.sizeof(cython.int))
        for entry in range(crossing.used):
            counts[source[entry]] += 1
        self.lay_out(lines, counts, 0)
        end, index, value = self.end, self.index, self.value
        for line in range(lines):
            for entry in range(crossing.start[line], crossing.end[line]):
                target = end[source[entry]]
                end[source[entry]] = target + 1
                index[target] = line
                value[target] = source_value[entry]
        return 0

    def view(self, lines: cython.int) -> LineArrays:
        """Read-only views, live until `capacity` changes. `room` must not grow after this."""
        self.lent = True
        return (
            view_ints(self.arena, self.start, lines),
            view_ints(self.arena, self.end, lines),
            view_ints(self.arena, self.index, self.capacity),
            view_doubles(self.arena, self.value, self.capacity, False),
        )

    def copy(self, lines: cython.int) -> LineArrays:
        return (
            copy_ints(self.start, lines),
            copy_ints(self.end, lines),
            copy_ints(self.index, self.used),
            copy_doubles(self.value, self.used),
        )

    def to_scipy(self, lines: cython.int) -> Any:
        """A copy as a square SciPy array, with these lines as its columns."""
        from scipy.sparse import csc_array

        start, end, index, value = self.copy(lines)
        lengths = end - start
        packed = np.concatenate([[0], np.cumsum(lengths)])
        entries = np.repeat(start - packed[:lines], lengths) + np.arange(packed[lines])
        matrix = csc_array((value[entries], index[entries], packed), shape=(lines, lines))
        matrix.sort_indices()
        return matrix
