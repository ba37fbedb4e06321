"""Follow rows and columns that come and go: their statuses, numbers, weights and scale factors.

An origin gives each line's former index, or -1 for a new line. For scale factors, new lines
must come last. None stands for lines that are all as they were.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import fabs, frexp, ldexp
from cython.cimports.pivotry.memory import (
    doubles_of,
    flags_of,
    ints_of,
    new_doubles,
    new_flags,
    new_ints,
)
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER, BASIC

from pivotry.model.arrays import Floats, Ints
from pivotry.model.basis import Basis
from pivotry.model.model import Model

# A new line whose largest scaled entry is beyond this, or below its inverse, is left to the scaler.
EXTREME = cython.declare(cython.double, 1e30)


def origin_of(keys: Iterable[Hashable], places: Mapping[Any, int]) -> Ints:
    """For lines that go by keys, of which `places` has the former indices."""
    return np.array([places.get(key, -1) for key in keys], np.int32)


def basis(former: Basis, model: Model, rows: Ints | None, columns: Ints | None) -> Basis:
    """For the model as it is now. New rows are basic, which keeps the duals. New columns rest at
    the bound that is nearer to zero, which as a rule keeps x.
    """
    if rows is None and columns is None:
        return former
    by_column = _statuses(former.columns, columns, model.column_lower, model.column_upper)
    return Basis._trusted(by_column, _statuses(former.rows, rows, None, None))


def renumber(
    variables: Ints, former_shape: tuple[int, int], rows: Ints | None, columns: Ints | None
) -> tuple[Ints, int]:
    """The new numbers of some variables, or -1, and how many are gone. Columns come first."""
    old_rows: cython.int = former_shape[0]
    old_columns: cython.int = former_shape[1]
    number_array, array = new_ints(old_rows + old_columns), new_ints(len(variables))
    number, given, result = ints_of(number_array), ints_of(variables), ints_of(array)
    _invert(columns, number, old_columns, 0)
    _invert(rows, number + old_columns, old_rows, old_columns if columns is None else len(columns))
    lost: cython.int = 0
    for k in range(len(array)):
        result[k] = number[given[k]]
        lost += result[k] < 0
    return array, lost


def weights(by_position: Floats, basic: Ints, variables: cython.Py_ssize_t) -> Floats:
    """Pricing weights by variable. One that was not basic has the weight of a slack."""
    array = new_doubles(variables)
    new, old, variable = doubles_of(array), doubles_of(by_position), ints_of(basic)
    for j in range(variables):
        new[j] = 1.0
    for k in range(len(basic)):
        if variable[k] >= 0:
            new[variable[k]] = old[k]
    return array


def scale(
    matrix: Any, former: tuple[Floats, Floats], rows: Ints | None, columns: Ints | None
) -> tuple[tuple[Floats, Floats] | None, int]:
    """Row and column factors, if there are sound ones, and the number of new nonzeros.

    Old lines keep theirs. A new line gets the power of two that takes its largest entry to [1, 2).
    """
    m: cython.int = matrix.shape[0]
    n: cython.int = matrix.shape[1]
    row_array, column_array = new_doubles(m), new_doubles(n)
    by_row, by_column = doubles_of(row_array), doubles_of(column_array)
    old_rows, old_columns = _keep(former[0], rows, by_row), _keep(former[1], columns, by_column)
    start, index, value = ints_of(matrix.start), ints_of(matrix.index), doubles_of(matrix.value)
    added = start[n] - start[old_columns]
    if old_rows < m:
        for j in range(old_columns):
            k = start[j + 1] - 1
            while k >= start[j] and index[k] >= old_rows:
                by_row[index[k]] = max(by_row[index[k]], fabs(value[k]) * by_column[j])
                added += 1
                k -= 1
    if not _to_factors(by_row + old_rows, m - old_rows):
        return None, added
    for j in range(old_columns, n):
        for k in range(start[j], start[j + 1]):
            by_column[j] = max(by_column[j], fabs(value[k]) * by_row[index[k]])
    if not _to_factors(by_column + old_columns, n - old_columns):
        return None, added
    return (row_array, column_array), added


@cython.cfunc
def _statuses(former: Any, origin: Any, lower: Any, upper: Any) -> Any:
    if origin is None:
        return former
    array = new_flags(len(origin))
    new, old, source = flags_of(array), flags_of(former), ints_of(origin)
    for k in range(len(origin)):
        if source[k] >= 0:
            new[k] = old[source[k]]
        elif lower is None:
            new[k] = BASIC
        else:
            nearer: cython.bint = fabs(doubles_of(upper)[k]) < fabs(doubles_of(lower)[k])
            new[k] = AT_UPPER if nearer else AT_LOWER
    return array


@cython.cfunc
def _invert(origin: Any, number: cython.p_int, size: cython.int, first: cython.int) -> cython.int:
    for k in range(size):
        number[k] = first + k if origin is None else -1
    if origin is not None:
        source = ints_of(origin)
        for line in range(len(origin)):
            if source[line] >= 0:
                number[source[line]] = first + line
    return 0


@cython.cfunc
def _keep(former: Any, origin: Any, factors: cython.p_double) -> cython.int:
    """Copy the factors of the old lines, and return how many there are. New lines get zero."""
    old = doubles_of(former)
    source: cython.p_int = cython.NULL if origin is None else ints_of(origin)
    size: cython.int = len(former if origin is None else origin)
    kept: cython.int = 0
    for k in range(size):
        line = k if source == cython.NULL else source[k]
        factors[k] = old[line] if line >= 0 else 0.0
        kept += line >= 0
    return kept


@cython.cfunc
@cython.exceptval(check=False)
def _to_factors(largest: cython.p_double, size: cython.int) -> cython.bint:
    exponent: cython.int = 0
    for k in range(size):
        entry = largest[k] if largest[k] > 0.0 else 1.0
        if not 1.0 / EXTREME < entry < EXTREME:
            return False
        frexp(entry, cython.address(exponent))
        largest[k] = ldexp(2.0, -exponent)
    return True
