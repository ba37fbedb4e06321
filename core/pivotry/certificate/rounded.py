"""The check of a result that has `exact`: its fractions prove it, and its doubles are those."""

from __future__ import annotations

import sys
from typing import Any

from gmpy2 import mpq

from pivotry.certificate.exact import check_exactly, reduced_costs
from pivotry.model.check import Check, Violation
from pivotry.model.model import Model
from pivotry.model.result import Result, Status

# A double that stands for a fraction may be off by a few roundings.
TOLERANCE = 1e-15

_FIELDS = {
    Status.OPTIMAL: ("objective", "x", "duals", "reduced_costs"),
    Status.INFEASIBLE: ("ray",),
    Status.UNBOUNDED: ("x", "ray"),
}


def check_exact_result(model: Model, result: Result) -> Check:
    exact = result.exact
    assert exact is not None
    proof = check_exactly(model, result.status, exact)
    if not proof.holds:
        return proof
    worst, where = 0.0, None
    for name in _FIELDS[result.status]:
        given = getattr(result, name)
        wanted = reduced_costs(model, exact) if name == "reduced_costs" else getattr(exact, name)
        error = _error([given], [wanted]) if name == "objective" else _error(given, wanted)
        if not error <= worst:
            worst, where = error, name
    rounding = Violation("reported doubles", worst, TOLERANCE, where)
    return Check(rounding.holds, (*proof.violations, rounding))


def _error(doubles: Any, fractions: Any) -> float:
    """The largest relative difference, where there is anything to compare."""
    if fractions is None or doubles is None or len(doubles) != len(fractions):
        return 0.0 if fractions is None else 1.0
    worst = 0.0
    for double, fraction in zip(doubles, fractions, strict=True):
        if double is None or double != double:
            return 1.0
        if double or fraction:
            given, wanted = _in_range(float(double)), _in_range(mpq(fraction))
            size = max(abs(given), abs(wanted), sys.float_info.min)
            worst = max(worst, min(1.0, abs(given - wanted) / size))
    return worst


def _in_range(number: Any) -> float:
    """The nearest finite double. Old versions of gmpy2 would round a fraction towards zero."""
    finite = mpq(max(min(number, sys.float_info.max), -sys.float_info.max))
    return int(finite.numerator) / int(finite.denominator)
