# cython: embedsignature=True, embedsignature.format=clinic
"""What a pricing rule sees."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.libc.math import fabs, isfinite
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import (
    copy_doubles,
    copy_ints,
    doubles_of,
    view_doubles,
    view_ints,
)

from pivotry.model.arrays import Floats, Ints, frozen

if TYPE_CHECKING:
    from cython.cimports.pivotry.lu.lines import Lines
    from scipy.sparse import csc_array

# The order of `arrays`.
INFEASIBILITIES = cython.declare(cython.int, 0)
MERITS = cython.declare(cython.int, 1)
WEIGHTS = cython.declare(cython.int, 2)
VARIABLES = cython.declare(cython.int, 3)
REDUCED_COSTS = cython.declare(cython.int, 4)
RANGES = cython.declare(cython.int, 5)
BASIC = cython.declare(cython.int, 6)
VALUES = cython.declare(cython.int, 7)
LOWER = cython.declare(cython.int, 8)
UPPER = cython.declare(cython.int, 9)
PIVOT_ROW = cython.declare(cython.int, 10)
PIVOT_COLUMN = cython.declare(cython.int, 11)


class Candidates:
    """Candidates()\n--\n
    The items from which a pricing rule chooses, and the simplex method's state around them.

    In the dual method the items are the positions of the basis, one of which is to leave. In the
    primal method they are the variables, one of which is to enter. All is in the scaled problem
    `matrix @ z = 0`, where z is the columns and then minus each row's activity.

    The arrays are live and read-only. Each factorization renumbers the positions, and the engine
    carries the weights along, so keep any other data by variable.

    size: the number of items.
    best: the item of greatest merit.
    cold: whether this method begins the solve, and does not go on from an earlier basis.
    position, entering, leaving, pivot: the last exchange, which in `update` is about to be made.
    """

    if TYPE_CHECKING:
        dual: bool
        cold: bool
        size: int
        rows: int
        variable_count: int
        lines: Lines
        rank: cython.p_int
        row_at: cython.p_int
        variable_at: cython.p_int
        status: cython.p_schar
        reduced: cython.p_double
        span: cython.p_double
        x: cython.p_double
        x_lower: cython.p_double
        x_upper: cython.p_double
        merit: cython.p_double
        best: int
        position: int
        entering: int
        leaving: int
        pivot: float
        alpha: SparseVector
        rho: SparseVector
        row_value: cython.p_double
        row_index: cython.p_int
        row_count: int
        weight: cython.p_double
        reweighed: bool
        reference: cython.p_schar
        tau: SparseVector
        wants_tau: bool
        owners: object
        kept_row: cython.p_double
        kept_column: cython.p_double
        infeasibility: cython.p_double
        updating: bool
        scratch: SparseVector | None
        views: tuple[Any, ...] | None

    def __init__(self) -> None:
        raise TypeError("only the engine makes Candidates")

    @property
    def method(self) -> str:
        """The method that asks: "dual" or "primal"."""
        return "dual" if self.dual else "primal"

    @property
    def infeasibilities(self) -> Floats:
        """By item: the size of its bound's violation, or in the primal method of its reduced cost.

        It is 0 for an item that is no candidate. Each access brings the array up to date.
        """
        view: Floats = self.arrays()[INFEASIBILITIES]
        out, merit = self.infeasibility, self.merit
        if self.dual:
            x, lower, upper = self.x, self.x_lower, self.x_upper
            for k in range(self.size):
                excess = max(lower[k] - x[k], x[k] - upper[k])
                out[k] = excess if merit[k] > 0.0 else 0.0
        else:
            reduced = self.reduced
            for k in range(self.size):
                out[k] = fabs(reduced[k]) if merit[k] > 0.0 else 0.0
        return view

    @property
    def merits(self) -> Floats:
        """By item: its squared infeasibility over its weight."""
        return self.arrays()[MERITS]  # type: ignore[no-any-return]

    @property
    def weights(self) -> Floats:
        """By item. They are 1 until the rule gives others."""
        return self.arrays()[WEIGHTS]  # type: ignore[no-any-return]

    @property
    def variables(self) -> Ints:
        """By item: its variable."""
        return self.arrays()[VARIABLES]  # type: ignore[no-any-return]

    @property
    def reduced_costs(self) -> Floats:
        """By variable, for the costs of the current phase. That of a variable which cannot enter
        may be stale: one that is fixed, or that sifting has set aside in a wide model.
        """
        return self.arrays()[REDUCED_COSTS]  # type: ignore[no-any-return]

    @property
    def ranges(self) -> Floats:
        """By variable: the distance between its bounds."""
        return self.arrays()[RANGES]  # type: ignore[no-any-return]

    @property
    def basic(self) -> Ints:
        """By position: the basic variable."""
        return self.arrays()[BASIC]  # type: ignore[no-any-return]

    @property
    def basic_values(self) -> Floats:
        """By position: the basic variable's value."""
        return self.arrays()[VALUES]  # type: ignore[no-any-return]

    @property
    def basic_lower(self) -> Floats:
        """By position: its lower bound."""
        return self.arrays()[LOWER]  # type: ignore[no-any-return]

    @property
    def basic_upper(self) -> Floats:
        """By position: its upper bound."""
        return self.arrays()[UPPER]  # type: ignore[no-any-return]

    @property
    def pivot_row(self) -> Floats:
        """The last pivot's row of the tableau, by variable. Those that cannot enter have 0."""
        return self.arrays()[PIVOT_ROW]  # type: ignore[no-any-return]

    @property
    def pivot_column(self) -> Floats:
        """The last pivot's column of the tableau, by position."""
        return self.arrays()[PIVOT_COLUMN]  # type: ignore[no-any-return]

    @property
    def inverse_row(self) -> Floats:
        """In `update` only: a copy of the pivot's row of the basis's inverse, by row."""
        if not self.updating:
            raise RuntimeError("inverse_row can be read only in update")
        return self.by_row(self.rho)  # type: ignore[no-any-return]

    @property
    def matrix(self) -> csc_array[np.float64]:
        """A copy of the scaled matrix, with the slacks' unit columns last."""
        self.require_turn()
        from scipy.sparse import csc_array

        lines, count = self.lines, self.variable_count
        start = np.append(np.int32(0), copy_ints(lines.end, count))
        entries = copy_doubles(lines.value, start[count]), copy_ints(lines.index, start[count])
        return csc_array((*entries, start), shape=(self.rows, count))

    def column(self, variable: cython.int) -> Floats:
        """A variable's column of the tableau, by position. It costs a solve."""
        self.require_turn()
        if not 0 <= variable < self.variable_count:
            raise IndexError(f"there is no variable {variable}")
        vector = self.own_vector()
        self.c_load(vector, variable)
        self.c_solve(vector, False)
        return vector.to_array()

    def row(self, position: cython.int) -> Floats:
        """A position's row of the tableau, by variable. It costs a solve and a product."""
        self.require_turn()
        if not 0 <= position < self.rows:
            raise IndexError(f"position {position} is outside the basis")
        vector = self.own_vector()
        vector.set_unit(position)
        self.c_solve(vector, True)
        array = np.empty(self.variable_count)
        row = doubles_of(array)
        for j in range(self.variable_count):
            row[j] = self.c_dot(vector, j)
        return array

    def solve(self, b: Any, trans: str = "N") -> Floats:
        """The x with B x = b, or with `trans="T"` the y with y B = b. B is `matrix[:, basic]`."""
        self.require_turn()
        if trans not in ("N", "T"):
            raise ValueError(f'trans must be "N" or "T", but is {trans!r}')
        vector = self.own_vector()
        vector.from_array(b)
        index, value = vector.index, vector.value
        for k in range(vector.count):
            if not isfinite(value[index[k]]):
                raise ValueError("the vector has a NaN or an infinity")
        if trans == "T":
            self.c_solve(vector, True)
            return self.by_row(vector)  # type: ignore[no-any-return]
        # Move the entries from their rows to their ranks.
        entries = np.empty(vector.count)
        moved = doubles_of(entries)
        for k in range(vector.count):
            moved[k], value[index[k]] = value[index[k]], 0.0
        for k in range(vector.count):
            index[k] = self.rank[index[k]]
            value[index[k]] = moved[k]
        self.c_solve(vector, False)
        return vector.to_array()

    def own_vector(self) -> SparseVector:
        """Not `tau`, which a compiled base may need. A vector's history also speeds its solves."""
        if self.scratch is None:
            self.scratch = SparseVector(self.rows)
        return self.scratch

    def by_row(self, vector: SparseVector) -> Any:
        """A copy of a vector that goes by rank."""
        array = np.zeros(self.rows)
        out, index, value = doubles_of(array), vector.index, vector.value
        for k in range(vector.count):
            out[self.row_at[index[k]]] = value[index[k]]
        return array

    def c_solve(self, vector: SparseVector, transposed: cython.bint) -> cython.int:
        """In place: an ftran from ranks to positions, or a btran from positions to ranks."""
        with cython.gil:
            raise NotImplementedError

    def c_load(self, vector: SparseVector, variable: cython.int) -> cython.void:
        """Set a vector to a variable's column, by rank."""
        vector.clear()
        for entry in range(self.lines.start[variable], self.lines.end[variable]):
            rank = self.rank[self.lines.index[entry]]
            vector.value[rank] = self.lines.value[entry]
            vector.index[vector.count] = rank
            vector.count += 1

    def c_dot(self, vector: SparseVector, variable: cython.int) -> cython.double:
        """The product of a vector by rank with a variable's column."""
        index, value, rank = self.lines.index, self.lines.value, self.rank
        total = 0.0
        for entry in range(self.lines.start[variable], self.lines.end[variable]):
            total += value[entry] * vector.value[rank[index[entry]]]
        return total

    def require_turn(self) -> cython.int:
        raise RuntimeError("the basis can be used only while the engine is calling the rule")

    def arrays(self) -> tuple[Any, ...]:
        if self.views is None:
            if self.kept_row == cython.NULL:
                raise RuntimeError("only a rule that is written in Python gets arrays")
            owners, rows, variables = self.owners, self.rows, self.variable_count
            basic = view_ints(owners, self.variable_at, rows)
            self.views = (
                view_doubles(owners, self.infeasibility, self.size, False),
                view_doubles(owners, self.merit, self.size, False),
                view_doubles(owners, self.weight, self.size, False),
                basic if self.dual else frozen(np.arange(variables, dtype=np.int32)),
                view_doubles(owners, self.reduced, variables, False),
                view_doubles(owners, self.span, variables, False),
                basic,
                view_doubles(owners, self.x, rows, False),
                view_doubles(owners, self.x_lower, rows, False),
                view_doubles(owners, self.x_upper, rows, False),
                view_doubles(owners, self.kept_row, variables, False),
                view_doubles(owners, self.kept_column, rows, False),
            )
        return self.views

    def __repr__(self) -> str:
        return f"<Candidates of the {self.method} method: {self.size} items>"
