"""The postsolve stack: each reduction pushes the records that undo it.

A record turns an optimal basic solution of the problem after its reduction into one of the problem
before it, and any other basis into a basis.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.string import memcpy
from cython.cimports.pivotry.memory import Arena
from cython.cimports.pivotry.presolve.pool import Pool
from cython.cimports.pivotry.presolve.records import Bounds, Entry, Line, Record, Solution, Undo


class Stack:
    def __init__(self) -> None:
        self.pool = Pool(Arena())
        self.top: cython.pointer[Record] = cython.NULL

    def record(
        self, undo: Undo, i: cython.int, j: cython.int, line: cython.pointer[Line]
    ) -> cython.pointer[Record]:
        """Push a record for row `i` and column `j`, with a copy of any entries of `line`."""
        size: cython.int = line.size if line != cython.NULL else 0
        length = size * cython.sizeof(Entry)
        record = cython.cast(cython.pointer[Record], self.pool.take(cython.sizeof(Record) + length))
        record.undo = undo
        record.previous = self.top
        record.row = i
        record.column = j
        record.size = size
        record.entries = cython.cast(cython.pointer[Entry], record + 1)
        if size:
            memcpy(record.entries, line.entries, length)
        self.top = record
        return record

    def save_bounds(
        self,
        record: cython.pointer[Record],
        first: cython.pointer[Line],
        second: cython.pointer[Line],
    ) -> cython.int:
        room = self.pool.take(2 * cython.sizeof(Bounds))
        record.bounds = cython.cast(cython.pointer[Bounds], room)
        record.bounds[0].lower, record.bounds[0].upper = first.lower, first.upper
        record.bounds[1].lower, record.bounds[1].upper = second.lower, second.upper
        return 0

    def unwind(self, solution: cython.pointer[Solution]) -> cython.void:
        """Undo every record, the latest first. The stack stays, for another solution."""
        record = self.top
        while record != cython.NULL:
            record.undo(record, solution)
            record = record.previous


def dot(record: cython.pointer[Record], vector: cython.p_double) -> cython.double:
    """The line that a record saved, times a vector."""
    total = 0.0
    for entry in record.entries[: record.size]:
        total += entry.value * vector[entry.index]
    return total
