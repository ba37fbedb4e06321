"""The `triangular` start.

The crash takes a column only with a pivot in a row that no column taken before has touched. The
basis is then triangular, and so nonsingular, with no arithmetic to prove it.

R. E. Bixby, "Implementing the simplex method: the initial basis", ORSA Journal on Computing 4
(1992), 267-284.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memset
from cython.cimports.pivotry.memory import Arena
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry.strategy.scaled_model import ScaledModel
from cython.cimports.pivotry.strategy.start import Start

import pivotry

# The crash tells column lengths apart up to this.
LENGTHS = cython.declare(cython.int, 8)
# It ranks columns first by whether they are free, and then by length.
RANKS = cython.declare(cython.int, 2 * LENGTHS)


@cython.cclass
class Triangular(Start):
    """Put columns into the slack basis for as long as it stays triangular.

    An equation's slack has to leave sooner or later, at the price of an iteration, and a free
    column has to enter. Free columns go first, and then the shortest ones. Unless the primal method
    was asked for, a column with a bound is taken only if it costs nothing, which leaves the duals
    alone: the dual method loses more by a worse start for them than it saves.
    """

    name = "triangular"
    interface = INTERFACE_VERSION
    pivot_share = pivotry.Option(
        0.5, "A pivot's least share of its column's largest entry.", minimum=0.0, maximum=1.0
    )
    min_pivot = pivotry.Option(1e-3, "A pivot's least size.", minimum=0.0)
    max_growth = pivotry.Option(
        1e3, "Bound on the number and size of the entries in a column of the inverse.", minimum=1.0
    )

    arena: Arena
    share: cython.double
    least: cython.double
    most_growth: cython.double
    work: cython.double

    def __init__(self, **options: object) -> None:
        super().__init__(**options)
        self.share, self.least, self.most_growth = self.pivot_share, self.min_pivot, self.max_growth

    def __cinit__(self) -> None:
        self.arena = Arena()

    def figures(self) -> dict[str, float]:
        return {"work": self.work} if self.work else {}

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_find(self, model: ScaledModel) -> cython.int:
        first = self.arena.ints(RANKS)
        following = self.arena.ints(model.columns)
        growth = self.arena.doubles(model.rows)
        memset(first, -1, RANKS * cython.sizeof(cython.int))
        for j in range(model.columns - 1, -1, -1):
            lower, upper = model.lower[j], model.upper[j]
            bounded: cython.int = (lower > -INFINITY) | (upper < INFINITY)
            if lower < upper and (model.primal or model.cost[j] == 0.0 or not bounded):
                length = model.lines.end[j] - model.lines.start[j]
                rank = LENGTHS * bounded + min(length, LENGTHS - 1)
                following[j] = first[rank]
                first[rank] = j
                self.work += length
        for rank in range(RANKS):
            j = first[rank]
            while j >= 0:
                _try_column(self, model, j, rank < LENGTHS, growth)
                j = following[j]
        self.arena.release(first)
        self.arena.release(following)
        self.arena.release(growth)
        return 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _try_column(
    crash: Triangular, model: ScaledModel, j: cython.int, free: cython.bint, growth: cython.p_double
) -> cython.void:
    """`growth` is zero for a row that no column has touched. Otherwise it bounds both the number
    and the size of the entries in that column of the basis's inverse.
    """
    first, last = model.lines.start[j], model.lines.end[j]
    index, value = model.lines.index, model.lines.value
    slack_lower, slack_upper = model.lower + model.columns, model.upper + model.columns
    largest = 0.0
    pivot = 0.0
    row = -1
    for entry in range(first, last):
        i, size = index[entry], fabs(value[entry])
        largest = max(largest, size)
        if size > pivot and growth[i] == 0.0 and (free or slack_lower[i] == slack_upper[i]):
            pivot, row = size, i
    if row < 0 or pivot < crash.share * largest or pivot < crash.least:
        return
    total = 0.0
    for entry in range(first, last):
        total += max(1.0, fabs(value[entry]) / pivot) * max(1.0, growth[index[entry]])
    if total > crash.most_growth:
        return
    for entry in range(first, last):
        growth[index[entry]] = max(1.0, growth[index[entry]])
    growth[row] = total
    model.basic[row] = j


@pivotry.hookimpl
def pivotry_starts() -> list[type[pivotry.Start]]:
    return [Triangular]
