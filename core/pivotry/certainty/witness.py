"""Whether a claim is true of the model as written, judged from its basis in pairs of doubles.

The check has tolerances, and a claim within them may still be false: a violation of 1e-8 beside a
coefficient of 1e9 is ten units elsewhere. So the basic solution is refined until its signs are
certain. Each function takes a claim's vectors, and its statuses in a `System`.
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.libc.math import INFINITY, fabs, isnan
from cython.cimports.pivotry.certainty.side import INEXACT, NEGLIGIBLE, Side
from cython.cimports.pivotry.certainty.system import System
from cython.cimports.pivotry.certificate.sums import Sums
from cython.cimports.pivotry.memory import doubles_of
from cython.cimports.pivotry.model.decimals import remainder

# As shares of the objective: a change that counts as none, and the most by which the rounding of
# computed numbers may move it.
HARMLESS = cython.declare(cython.double, 1e-9)
INSENSITIVE = cython.declare(cython.double, 1e-6)
# The share by which a value or a dual may differ from that of its basis.
SAME_VALUE = cython.declare(cython.double, 1e-7)
# A ray's gain must exceed this share of its terms, which covers their rounding to doubles.
LEAST_GAIN = cython.declare(cython.double, 1e-15)


def optimum(system: System, x: Any, duals: Any) -> tuple[float, bool] | None:
    """If the basis is optimal and has these vectors: its objective, and whether rounding
    leaves that alone.
    """
    values: Side = Side(system, x, False, False)
    prices: Side = Side(system, duals, True, False)
    if not (values.refine() and prices.refine()):
        return None
    if not (_is_near(values, x, 0, 1.0) and _is_near(prices, duals, system.columns, prices.sense)):
        return None
    objective = _objective(values)
    size = max(1.0, fabs(objective))
    if not (values.holds(prices, HARMLESS * size) and prices.holds(values, HARMLESS * size)):
        return None
    # Each sum's computed terms, weighed by the other side. Those of the matrix count twice.
    moved = 0.0
    for k in range(system.total):
        price, value = fabs(prices.at[k].high), fabs(values.at[k].high)
        moved += price * values.at[k].rough + value * prices.at[k].rough
        if k >= system.columns and price != 0.0 and isnan(remainder(values.at[k].lower)):
            moved += price * value
    return objective, INEXACT * moved <= INSENSITIVE * size


def tables(system: System, x: Any, duals: Any) -> tuple[Any, Any]:
    """The `Side.table` of the values and of the prices, for any basis."""
    values: Side = Side(system, x, False, False)
    prices: Side = Side(system, duals, True, False)
    values.refine()
    prices.refine()
    worth = HARMLESS * max(1.0, fabs(_objective(values)))
    return values.table(prices, worth), prices.table(values, worth)


def is_feasible(system: System, x: Any) -> bool:
    values: Side = Side(system, x, False, False)
    return values.refine() and values.holds(None, 0.0)


def is_ray(system: System, ray: Any, farkas: cython.bint) -> bool:
    """A Farkas ray gains by its prices times the bounds that they point to. An improving ray gains
    by its steps times the costs.
    """
    side: Side = Side(system, ray, farkas, True)
    if not (side.refine() and side.holds(None, 0.0)):
        return False
    gain: Sums = Sums(1, 0)
    gain.begin(0, 0.0, 0.0)
    for k in range(system.total):
        ahead = system.upper[k] if (side.at[k].high > 0.0) != farkas else system.lower[k]
        if side.at[k].high == 0.0:
            continue
        if side.is_pinned(k) and side.at[k].lower != 0.0 and (fabs(ahead) < INFINITY) != farkas:
            return False
        if farkas and fabs(ahead) < INFINITY:
            gain.add(0, ahead, side.at[k].high, side.at[k].low)
        elif not farkas and k < system.columns:
            gain.add(0, -side.sense * side.cost[k], side.at[k].high, side.at[k].low)
    return gain.high[0] + gain.low[0] > LEAST_GAIN * gain.terms[0]


@cython.cfunc
def _is_near(side: Side, vector: Any, first: cython.int, sense: cython.double) -> cython.bint:
    given = doubles_of(vector)
    for k in range(len(vector)):
        refined = side.at[first + k].high
        if not fabs(sense * given[k] - refined) <= SAME_VALUE * max(1.0, fabs(refined)):
            return False
    return True


@cython.cfunc
def _objective(values: Side) -> cython.double:
    """Right to the last digit, which matters to whoever makes it the bound of a row."""
    constant: cython.double = values.system.model.constant
    total: Sums = Sums(1, 0)
    total.begin(0, constant, _rest(constant))
    for j in range(values.system.columns):
        if values.cost[j] != 0.0 and values.at[j].high != 0.0:
            total.add(0, values.cost[j], values.at[j].high, values.at[j].low)
            total.low[0] += _rest(values.cost[j]) * values.at[j].high
    objective = total.high[0] + total.low[0]
    return objective if fabs(objective) > NEGLIGIBLE * total.terms[0] else 0.0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _rest(number: cython.double) -> cython.double:
    rest = remainder(number)
    return 0.0 if isnan(rest) else rest
