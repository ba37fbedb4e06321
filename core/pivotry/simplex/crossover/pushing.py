"""What both kinds of push do with the basis."""

from __future__ import annotations

import cython
from cython.cimports.libc.string import memcpy
from cython.cimports.pivotry.basis.factored import FactoredBasis
from cython.cimports.pivotry.basis.reasons import PIVOTS_DISAGREE
from cython.cimports.pivotry.memory import Arena
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER, BASIC, FREE
from cython.cimports.pivotry.simplex.pivoting import Pivoting
from cython.cimports.pivotry.simplex.state import State

# A push takes an entry up to this for a zero. It has no other candidate to turn to, so this is far
# above the simplex method's least pivot. The clean-up mends what that lets through.
PUSH_MIN_PIVOT = 1e-6


class Pushing:
    """During crossover the state is more than a basic solution. A nonbasic variable may rest
    between its bounds, with a `move` of 0, and a basic one may have a reduced cost. Either is
    called superbasic. The statuses are those of a valid basis all along.
    """

    def __init__(self, pivoting: Pivoting) -> None:
        self.arena = Arena()
        self.pivoting = pivoting
        self.state: State = pivoting.state
        self.lu: FactoredBasis = pivoting.lu
        self.position = self.arena.ints(self.state.variables)
        self.slack_value = self.arena.doubles(self.state.rows)
        self.blockers = self.arena.ints(self.state.variables)

    def rest(self, variable: cython.int, value: cython.double) -> cython.void:
        """Make a variable nonbasic at this value, or at the bound that it violates."""
        lower, upper = self.state.lower[variable], self.state.upper[variable]
        self.state.place(variable, AT_LOWER if value - lower <= upper - value else AT_UPPER)
        if lower < value < upper:
            self.state.value[variable] = value
            self.state.move[variable] = 0

    def nearer_bound(self, variable: cython.int) -> cython.double:
        """Where a nonbasic variable's status would have it."""
        status = self.state.status[variable]
        if status == FREE:
            return 0.0
        return self.state.upper[variable] if status == AT_UPPER else self.state.lower[variable]

    def is_superbasic(self, variable: cython.int) -> cython.bint:
        """Whether a variable needs a primal push."""
        nonbasic: cython.bint = self.state.status[variable] != BASIC
        return nonbasic and self.state.value[variable] != self.nearer_bound(variable)

    def factorize(self, reason: cython.int) -> cython.int:
        """The point stays as it is, even where a repair puts slacks in the place of columns."""
        rows, columns = self.state.rows, self.state.problem.columns
        memcpy(self.slack_value, self.state.value + columns, rows * cython.sizeof(cython.double))
        for k in range(rows):
            if self.state.basic[k] >= columns:
                self.slack_value[self.state.basic[k] - columns] = self.state.x[k]
        dependent = self.pivoting.factorize(reason)
        for k in range(rows - dependent, rows):
            self.rest(self.lu.former[k], self.state.x[k])
            self.state.x[k] = self.slack_value[self.state.basic[k] - columns]
        # A slack that a repair took out may have come back at another position.
        for k in range(rows - dependent, rows):
            self.state.place(self.state.basic[k], BASIC)
        for k in range(rows):
            self.position[self.state.basic[k]] = k
        return dependent

    def accepts(self, from_column: cython.double, from_row: cython.double) -> cython.int:
        """Whether a pivot is sound. If not, the factors are fresh afterwards."""
        if not self.pivoting.distrust(from_column, from_row):
            return True
        if self.lu.updates:
            self.factorize(PIVOTS_DISAGREE)
        return False

    def exchange(
        self, position: cython.int, entering: cython.int, x: cython.double, value: cython.double
    ) -> cython.int:
        """The entering variable has the value `x`, and the leaving one rests at `value`."""
        leaving = self.state.basic[position]
        self.pivoting.exchange(position, entering, AT_LOWER)
        self.rest(leaving, value)
        self.state.x[position] = x
        self.position[entering] = position
        reason = self.pivoting.end_iteration(entering, leaving)
        return self.factorize(reason) if reason >= 0 else 0
