"""The first basis of a crossover: as many candidates as are independent, and slacks for the rest.

One elimination finds them, with the pivot search in force. So the basis takes no updates to build,
however far the candidates are from full rank. Their matrix is made square by leaving out the least
sure ones, or by adding empty columns.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.pivotry.basis.builder import LUBuilder
from cython.cimports.pivotry.lu.factors import Factors
from cython.cimports.pivotry.lu.lines import Lines
from cython.cimports.pivotry.lu.singletons import Ordering
from cython.cimports.pivotry.lu.tolerances import min_pivot
from cython.cimports.pivotry.memory import Arena, ints_of
from cython.cimports.pivotry.simplex.random import uniform
from cython.cimports.pivotry.simplex.state import State

from pivotry.model.arrays import Ints

# A candidate is dependent once elimination has left less than this share of its largest entry.
# Rounding error must not pass for a pivot, and one left out in error costs only a push.
INDEPENDENT = cython.declare(cython.double, 1e-4)
# The size that entries of the basis's inverse may reach. The pushes mend less growth by themselves,
# since the largest entries of a row or column are the first to block.
MAX_GROWTH = cython.declare(cython.double, 1e10)


def select_basis(state: State, candidates: Ints) -> cython.int:
    """Set `state.basic`. The statuses are left alone."""
    size, chosen = state.rows, ints_of(candidates)
    padded = _padded(state.problem.matrix, chosen, min(len(candidates), size), size)
    ordering: Ordering = Ordering(padded, Factors(size))
    builder: LUBuilder = LUBuilder(ordering, state.lu.builder.search, state.lu.monitor)
    arena: Arena = Arena()
    columns, probe, kept = arena.ints(size), arena.doubles(size), arena.flags(size)
    with cython.nogil:
        for k in range(size):
            columns[k] = k
        rank = size - builder.run(columns, state.lu.threshold)
        state.lu.builder.searches += builder.searches
        state.lu.total_factor_work += builder.work
        _keep_tame_pivots(ordering.factors, rank, probe, kept)
        for i in range(size):
            k = ordering.rank[i]
            column = chosen[ordering.position_at[k]] if kept[k] else state.problem.columns + i
            state.basic[i] = column
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _keep_tame_pivots(
    factors: Factors, rank: cython.int, probe: cython.p_double, kept: cython.p_schar
) -> cython.void:
    """Solve for a random vector, and drop each pivot at which the solution has grown too large.

    Sound pivots can still make the inverse grow exponentially, as when a stock that decays from
    period to period is solved backwards in time. A slack in a pivot's place cuts such a chain.
    """
    for k in range(rank):
        probe[k] = 1.0 + uniform(0, k)
    for k in range(rank):
        kept[k] = fabs(probe[k]) < MAX_GROWTH
        if kept[k]:
            _subtract(factors.lower_columns, k, probe[k], probe)
    for k in range(rank - 1, -1, -1):
        x = probe[k] / factors.pivots[k]
        kept[k] = kept[k] and fabs(x) * _shrunk() < MAX_GROWTH
        if kept[k]:
            _subtract(factors.upper_columns, k, x, probe)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _subtract(
    columns: Lines, k: cython.int, multiple: cython.double, vector: cython.p_double
) -> cython.void:
    for entry in range(columns.start[k], columns.end[k]):
        vector[columns.index[entry]] -= multiple * columns.value[entry]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _shrunk() -> cython.double:
    """With this as its largest entry, the LU's own least pivot tests a column's independence."""
    return min_pivot() / INDEPENDENT


@cython.cfunc
def _padded(matrix: Lines, chosen: cython.p_int, count: cython.int, size: cython.int) -> Lines:
    """The chosen columns, shrunk, and then empty ones."""
    padded: Lines = Lines(size)
    entries: cython.Py_ssize_t = 0
    for k in range(count):
        entries += matrix.end[chosen[k]] - matrix.start[chosen[k]]
    padded.reserve(entries + 1)
    tail: cython.int = 0
    for k in range(size):
        if k < count:
            first, last = matrix.start[chosen[k]], matrix.end[chosen[k]]
            largest = min_pivot()
            for entry in range(first, last):
                largest = max(largest, fabs(matrix.value[entry]))
            factor = _shrunk() / largest
            for entry in range(first, last):
                padded.index[tail] = matrix.index[entry]
                padded.value[tail] = factor * matrix.value[entry]
                tail += 1
        padded.close(k, tail)
    return padded
