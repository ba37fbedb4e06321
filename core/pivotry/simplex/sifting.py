"""Sifting in the dual method: pivot rows leave out the variables that are far from entering.

In a wide problem most of an iteration goes into the pivot row, yet few reduced costs come near
zero. From time to time all are computed afresh, and a boxed variable is put to sleep if its
reduced cost is large beside the distance that reduced costs have lately moved. One that turns
infeasible in its sleep is flipped. It never sleeps again, so this cannot go on for ever.

R. E. Bixby, J. W. Gregory, I. J. Lustig, R. E. Marsten and D. F. Shanno, "Very large-scale linear
programming: a case study in combining interior point and simplex methods", Operations Research 40
(1992), 885-897.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.pivotry.simplex.pivot_row import PivotRow
from cython.cimports.pivotry.simplex.pivoting import Pivoting
from cython.cimports.pivotry.simplex.state import State

# A problem is wide if it has this many columns for each row.
WIDE = cython.declare(cython.double, 3.0)
# The work of a look for each entry of the matrix, and the work that must come between two looks.
LOOK_WORK = cython.declare(cython.double, 2.0)
INTERVAL = cython.declare(cython.double, 12.0)
# Sifting pays if full pivot rows would take this share of the rest of the work.
ROW_SHARE = cython.declare(cython.double, 0.4)
# A variable sleeps if its reduced cost is this many times the movement since the last look, both
# its own and the mean. A wrong guess costs many iterations, so the factor is large.
SAFETY = cython.declare(cython.double, 8.0)
# That risk is not worth taking unless at most this share of the entries stay awake.
MAX_AWAKE = cython.declare(cython.double, 0.5)


class Sieve:
    """When `is_due`, compute the reduced costs afresh, `sift`, and make them feasible."""

    def __init__(self, pivoting: Pivoting) -> None:
        self.pivoting = pivoting
        self.state: State = pivoting.state
        self.row: PivotRow = pivoting.row
        self.earlier: cython.p_double = cython.NULL
        self.allowed = self.in_use = False
        self.work_at_look = self.row_work_at_look = 0.0
        self.iterations_at_look = 0

    def start(self, allowed: cython.bint) -> cython.void:
        self.allowed = allowed and self.state.problem.columns >= WIDE * self.state.rows
        self.remembers, self.awake_share = False, 1.0
        _note_look(self)

    def is_due(self) -> cython.bint:
        if not self.allowed:
            return False
        work = self.pivoting.counters.work() - self.work_at_look
        if work < INTERVAL * (self.state.problem.nonzeros + self.state.variables):
            return False
        if self.in_use or _pays(self):
            return True
        self.remembers = False
        _note_look(self)
        return False

    def sift(self) -> cython.int:
        variables = self.state.variables
        if self.earlier == cython.NULL:
            self.row.asleep = self.state.arena.flags(variables)
            self.restless = self.state.arena.flags(variables)
            self.earlier = self.state.arena.doubles(variables)
        self.awake_share = _put_to_sleep(self) if self.remembers and _pays(self) else 1.0
        if self.awake_share > MAX_AWAKE:
            self.wake_all()
        else:
            self.in_use = True
            self.row.forget()
        memcpy(self.earlier, self.state.reduced, variables * cython.sizeof(cython.double))
        self.remembers = True
        self.row.work += LOOK_WORK * (self.state.problem.nonzeros + variables)
        _note_look(self)
        return 0

    def interrupt(self) -> cython.void:
        """Wake all until the next look."""
        self.wake_all()
        _note_look(self)

    def wake_all(self) -> cython.void:
        """Their reduced costs are out of date."""
        if self.earlier != cython.NULL:
            memset(self.row.asleep, 0, cython.cast(cython.uint, self.state.variables))
        if self.in_use:
            self.row.forget()
        self.in_use, self.awake_share = False, 1.0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _note_look(sieve: Sieve) -> cython.void:
    sieve.work_at_look, sieve.row_work_at_look = sieve.pivoting.counters.work(), sieve.row.work
    sieve.iterations_at_look = sieve.pivoting.iterations


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _pays(sieve: Sieve) -> cython.bint:
    rows = sieve.row.work - sieve.row_work_at_look
    rest = sieve.pivoting.counters.work() - sieve.work_at_look - rows
    return rows > ROW_SHARE * rest * sieve.awake_share


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _put_to_sleep(sieve: Sieve) -> cython.double:
    """Returns the share of the entries that stay awake."""
    reduced, move, earlier = sieve.state.reduced, sieve.state.move, sieve.earlier
    start, end = sieve.state.problem.matrix.start, sieve.state.problem.matrix.end
    asleep, restless = sieve.row.asleep, sieve.restless
    movement: cython.double = 0.0
    movable: cython.double = 1.0
    entries: cython.double = 1.0
    awake: cython.double = 1.0
    for j in range(sieve.state.variables):
        movement += fabs(move[j] * (reduced[j] - earlier[j]))
        movable += move[j] != 0
    movement /= movable
    for j in range(sieve.state.variables):
        room = move[j] * reduced[j]
        restless[j] |= asleep[j] & (room < 0.0)
        reach = SAFETY * max(movement, fabs(reduced[j] - earlier[j]))
        asleep[j] = (room > reach) & (restless[j] == 0) & (sieve.state.span[j] < INFINITY)
        length: cython.int = (move[j] != 0) * (end[j] - start[j])
        entries += length
        awake += length * (asleep[j] == 0)
    return awake / entries
