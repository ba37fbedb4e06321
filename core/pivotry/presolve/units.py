"""The sizes of a problem's typical bound and cost, which make its tolerances free of units.

Each is about the geometric mean of the finite, nonzero magnitudes. The bits of a double, read as an
integer, are its logarithm to within a tenth of a binary digit, so the mean is taken of those.
Multiplying the data by a power of two multiplies it by exactly that.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memcpy
from cython.cimports.pivotry.presolve.records import Line
from cython.cimports.pivotry.presolve.workspace import Workspace


def measure_units(work: Workspace) -> cython.void:
    """A unit is infinite if its data are all zero or infinite, and then nothing is rounded."""
    # Huge stand-ins for "no bound" often fill the columns' bounds, and must not loosen the rows'.
    work.bound_unit = min(
        _typical_bound(work.rows, work.row_count), _typical_bound(work.columns, work.column_count)
    )
    total: cython.ulonglong = 0
    count: cython.Py_ssize_t = 0
    for column in work.columns[: work.column_count]:
        if column.cost != 0:
            total += _logarithm(column.cost)
            count += 1
    work.cost_unit = _mean(total, count)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _typical_bound(lines: cython.pointer[Line], size: cython.int) -> cython.double:
    """Each line counts once, with its smaller magnitude unless that is zero."""
    total: cython.ulonglong = 0
    count: cython.Py_ssize_t = 0
    for line in lines[:size]:
        lower, upper = fabs(line.lower), fabs(line.upper)
        bound = min(lower, upper) or max(lower, upper)
        if 0 < bound < INFINITY:
            total += _logarithm(bound)
            count += 1
    return _mean(total, count)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _logarithm(value: cython.double) -> cython.ulonglong:
    """The upper half of the magnitude's bits, so that a sum of these cannot overflow."""
    magnitude: cython.double = fabs(value)
    bits: cython.ulonglong = 0
    memcpy(cython.address(bits), cython.address(magnitude), cython.sizeof(cython.double))
    return bits >> 32


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _mean(total: cython.ulonglong, count: cython.Py_ssize_t) -> cython.double:
    """The number whose `_logarithm` is the mean of these, or infinity if there are none."""
    mean: cython.double = INFINITY
    if count:
        bits: cython.ulonglong = total // cython.cast(cython.ulonglong, count) << 32
        memcpy(cython.address(mean), cython.address(bits), cython.sizeof(cython.double))
    return mean
