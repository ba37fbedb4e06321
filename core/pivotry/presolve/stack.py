"""The postsolve stack: each reduction pushes the steps that undo it.

A step turns an optimal basic solution of the problem after its reduction into one of the problem
before it, and any other basis into a basis.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.string import memcpy
from cython.cimports.pivotry.memory import Arena
from cython.cimports.pivotry.presolve.pool import Pool
from cython.cimports.pivotry.presolve.records import Bounds, Entry, Line, Solution, Step, Undo


class Stack:
    def __init__(self) -> None:
        self.pool = Pool(Arena())
        self.top: cython.pointer[Step] = cython.NULL

    def record(
        self, undo: Undo, i: cython.int, j: cython.int, line: cython.pointer[Line]
    ) -> cython.pointer[Step]:
        """Push a step for row `i` and column `j`, with a copy of the entries of `line`, if any."""
        size: cython.int = line.size if line != cython.NULL else 0
        length = size * cython.sizeof(Entry)
        step = cython.cast(cython.pointer[Step], self.pool.take(cython.sizeof(Step) + length))
        step.undo = undo
        step.previous = self.top
        step.row = i
        step.column = j
        step.size = size
        step.entries = cython.cast(cython.pointer[Entry], step + 1)
        if size:
            memcpy(step.entries, line.entries, length)
        self.top = step
        return step

    def save_bounds(
        self, step: cython.pointer[Step], first: cython.pointer[Line], second: cython.pointer[Line]
    ) -> cython.int:
        step.bounds = cython.cast(cython.pointer[Bounds], self.pool.take(2 * cython.sizeof(Bounds)))
        step.bounds[0].lower, step.bounds[0].upper = first.lower, first.upper
        step.bounds[1].lower, step.bounds[1].upper = second.lower, second.upper
        return 0

    def unwind(self, solution: cython.pointer[Solution]) -> cython.void:
        """Undo every step, the latest first. The stack stays, for another solution."""
        step = self.top
        while step != cython.NULL:
            step.undo(step, solution)
            step = step.previous


def dot(step: cython.pointer[Step], vector: cython.p_double) -> cython.double:
    """The line that a step saved, times a vector."""
    total = 0.0
    for entry in step.entries[: step.size]:
        total += entry.value * vector[entry.index]
    return total
