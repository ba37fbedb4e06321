"""At which of its bounds a nonbasic variable rests. A *side* is `AT_LOWER` or `AT_UPPER`."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER, BASIC, FREE
from cython.cimports.pivotry.presolve.records import MET, Line, bound_at


def side_of_dual(dual: cython.double) -> cython.int:
    """The side at which a variable with this dual or reduced cost is optimal."""
    return AT_LOWER if dual >= 0 else AT_UPPER


def resting_side(lower: cython.double, upper: cython.double) -> cython.int:
    """Where a variable with no preference goes: to its bound nearest zero, or else `FREE`."""
    if fabs(upper) < fabs(lower):
        return AT_UPPER
    return AT_LOWER if lower > -INFINITY else FREE


def resting_value(line: cython.pointer[Line]) -> cython.double:
    side = resting_side(line.lower, line.upper)
    return 0.0 if side == FREE else bound_at(line, side)


def moved_side(status: cython.p_schar, dual: cython.double, moved: cython.int) -> cython.int:
    """The side at which a variable rests, if that bound is among the `moved` ones, or else 0.

    If the bounds have met, the status is first set to the side that the dual asks for.
    """
    if status[0] == BASIC or status[0] == FREE:
        return 0
    if moved & MET:
        status[0] = side_of_dual(dual) if dual != 0 or moved & AT_UPPER else AT_UPPER
    return status[0] & moved
