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
from cython.cimports.pivotry.simplex.state import State

from pivotry.model.arrays import Ints

# A candidate is dependent once elimination has left less than this share of its largest entry.
# Rounding error must not pass for a pivot, and one left out in error costs only a push.
INDEPENDENT = cython.declare(cython.double, 1e-4)


def select_basis(state: State, candidates: Ints) -> cython.int:
    """Set `state.basic`, and return how many candidates it holds. The statuses are left alone."""
    size = state.rows
    count: cython.int = min(len(candidates), size)
    chosen = ints_of(candidates)
    ordering: Ordering = Ordering(_padded(state.problem.matrix, chosen, count, size), Factors(size))
    builder: LUBuilder = LUBuilder(ordering, state.lu.builder.search, state.lu.monitor)
    arena: Arena = Arena()
    columns = arena.ints(size)
    with cython.nogil:
        for k in range(size):
            columns[k] = k
        rank = size - builder.run(columns, state.lu.threshold)
        state.lu.builder.searches += builder.searches
        state.lu.total_factor_work += builder.work
        state.lu.valid = False
        for i in range(state.rows):
            k = ordering.rank[i]
            state.basic[i] = (
                chosen[ordering.position_at[k]] if k < rank else state.problem.columns + i
            )
    return rank


@cython.cfunc
def _padded(matrix: Lines, chosen: cython.p_int, count: cython.int, size: cython.int) -> Lines:
    """The chosen columns, each shrunk so that the LU's own least pivot tests its independence."""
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
            factor = min_pivot() / (INDEPENDENT * largest)
            for entry in range(first, last):
                padded.index[tail] = matrix.index[entry]
                padded.value[tail] = factor * matrix.value[entry]
                tail += 1
        padded.close(k, tail)
    return padded
