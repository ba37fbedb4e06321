"""Seeded sparse matrices for the tests of the LU factorization and its strategies."""

import numpy as np
from scipy import sparse

import pivotry

SEARCHES = ["naive", "lower-bound", "limited", "suhl"]
UPDATERS = {
    "forrest-tomlin": {"name": "forrest-tomlin"},
    "reid": {"name": "reid"},
    "bartels-golub": {"name": "bartels-golub"},
    "bartels-golub-short": {"name": "bartels-golub", "to_end": False},
}
NEVER = {"name": "fixed-count", "limit": 10**9}


def entries(rng, count):
    """Of either sign, and never near zero."""
    return rng.uniform(0.5, 2.0, count) * rng.choice([-1.0, 1.0], count)


def vector(rng, size, count):
    result = np.zeros(size)
    result[rng.choice(size, count, replace=False)] = entries(rng, count)
    return result


def square(rng, size, per_column):
    """A well-conditioned dense array with about this many nonzeros in a column."""
    while True:
        matrix = np.column_stack([vector(rng, size, per_column - 1) for _ in range(size)])
        matrix[rng.permutation(size), np.arange(size)] = 2 * entries(rng, size)
        if np.linalg.cond(matrix) < 1e4:
            return matrix


def upper_triangle(rng, size, per_column, unit=False):
    """A SciPy array with about this many entries above the diagonal in a column."""
    ends = rng.integers(size, size=(2, int(size * per_column)))
    rows, columns = np.sort(ends[:, ends[0] != ends[1]], axis=0)
    above = sparse.csc_array((entries(rng, len(rows)) / 2, (rows, columns)), shape=(size, size))
    return above + sparse.diags_array(np.ones(size) if unit else entries(rng, size), format="csc")


def loaded(choice, upper, lower=None):
    """An updater that starts from these triangles, with the pivots in their natural order."""
    updater = pivotry.Config(updater=choice).create().updater
    lower = sparse.eye_array(upper.shape[0]) if lower is None else lower
    updater.load(pivotry.Factors.from_triangles(lower, upper))
    return updater


def replace(updater, position, column):
    """One update as the engine makes it. Returns whether the updater went through with it."""
    unit = np.zeros(len(column))
    unit[position] = 1.0
    updater.btran(unit, position)
    return updater.update(position, updater.ftran(column, True))


def exchange(rng, updater, size, count):
    """A new column and a position at which its pivot is sound, as a ratio test would choose."""
    column = vector(rng, size, count)
    pivots = np.abs(updater.ftran(column))
    return int(rng.choice(np.flatnonzero(pivots >= 0.2 * pivots.max()))), column
