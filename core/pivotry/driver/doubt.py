"""When a verdict may be given without more ado, and what to say of one that stays in doubt.

The check has tolerances, and a claim within them may still be false: a violation of 1e-8 beside a
coefficient of 1e9 is ten units elsewhere. A claim is sure if what is left is mere rounding.
"""

from __future__ import annotations

import numpy as np

from pivotry.certificate.verdict import Verdict
from pivotry.model.arrays import Floats
from pivotry.model.kernels import largest_magnitude
from pivotry.model.model import Model
from pivotry.model.result import Status

# The backward error that the rounding of a sound solve can leave. Where it breaks a bound by more
# than a user would overlook, no more than the last digit of each number is put down to rounding.
SURE_ERROR = 1e-12
VISIBLE_VIOLATION = 1e-7
LAST_DIGIT = 1e-15
# With a larger condition, the rounding of the data could show in the objective's eighth digit.
SURE_CONDITION = 1e8
# A claim with a larger backward error, whose check fails too, is not worth reporting.
PLAUSIBLE_ERROR = 1e-10
# An objective that may be off by more than this share is doubtful.
OBJECTIVE_ERROR = 1e-6

# Rows times nonzeros bounds the work of one elimination. Up to this, rationals take milliseconds.
CHEAP_ELIMINATION = 2e5
# At a degenerate vertex, even rounding error can hide a violation that a later pivot would magnify.
# Where rationals are cheap, they are used at these first signs of that: a backward error of more
# than a few dozen roundings, or entries, or terms of the objective, that span six digits.
SUSPECT_PRIMAL_ERROR = 8e-15
SUSPECT_DUAL_ERROR = 1e-13
SUSPECT_SPREAD = 1e6
# Beside entries of that size, a violation above this calls for rationals in a model of any size.
BIG_M_VIOLATION = 1e-8

# A number that needs more digits than this was computed, and so rounded, rather than written.
WRITTEN_DIGITS = 14
# So many entries of a matrix tell which kind most of them are.
SAMPLE = 16
# A ray whose gain is no more than this share of its terms may owe it to such rounding.
MARGINAL = 1e-12
# Such numbers carry the error of what they were computed from, so even a zero may come as 1e-14. A
# violation of at most that share of the largest value, and at most this, may be of that kind.
INHERITED = 1e-9


def is_sure(claim: Verdict) -> bool:
    found = claim.accuracy
    return (
        claim.check.holds
        and found.error <= SURE_ERROR
        and found.condition <= SURE_CONDITION
        and (found.violation <= VISIBLE_VIOLATION or found.primal_error <= LAST_DIGIT)
    )


def is_suspect(model: Model, claim: Verdict) -> bool:
    found = claim.accuracy
    if not (found.degenerate and found.error > 0.0):
        return False
    return (
        found.primal_error > SUSPECT_PRIMAL_ERROR
        or found.dual_error > SUSPECT_DUAL_ERROR
        or found.condition >= SUSPECT_SPREAD
        # Computed entries of all sizes come from units, which scaling undoes.
        or (found.spread >= SUSPECT_SPREAD and not _mostly_computed(model.columns.value))
    )


def has_big_m(claim: Verdict) -> bool:
    """Whether rounding in huge terms leaves a violation that those entries could magnify."""
    found = claim.accuracy
    is_big = min(found.spread, found.largest_entry) >= SUSPECT_SPREAD
    return is_big and found.degenerate and found.violation > BIG_M_VIOLATION


def is_plausible(claim: Verdict) -> bool:
    return claim.check.holds or claim.accuracy.error <= PLAUSIBLE_ERROR


def rationals_are_cheap(model: Model) -> bool:
    return model.shape[0] * len(model.columns.value) <= CHEAP_ELIMINATION


def agree(first: Verdict, second: Verdict) -> bool:
    one, other = (claim.fields.get("objective") or 0.0 for claim in (first, second))
    close = abs(one - other) <= OBJECTIVE_ERROR * max(1.0, abs(one))
    return first.status == second.status and close


def has_computed_numbers(model: Model) -> bool:
    """Whether some number, such as 0.30000000000000004, is not quite what its author meant."""
    bounds = model.row_lower, model.row_upper, model.column_lower, model.column_upper
    numbers = np.unique(np.concatenate((model.columns.value, model.costs, *bounds))).tolist()
    return any(map(_is_computed, numbers))


def _mostly_computed(numbers: Floats) -> bool:
    sample = numbers[:: len(numbers) // SAMPLE + 1].tolist()
    return 2 * sum(map(_is_computed, sample)) > len(sample)


def _is_computed(number: float) -> bool:
    return float(f"{number:.{WRITTEN_DIGITS}g}") != number


def may_be_inherited(claim: Verdict) -> bool:
    """Whether an optimum's violation is within the error that computed numbers can bring along."""
    if claim.status != Status.OPTIMAL or not claim.check.holds:
        return False
    largest = largest_magnitude(claim.fields["x"])
    return claim.accuracy.violation <= min(MARGINAL * largest, INHERITED)


def is_marginal(model: Model, proved: Verdict) -> bool:
    """Whether a model is infeasible or unbounded by no more than the last digits of its numbers."""
    ray, matrix = proved.fields.get("ray"), model.columns
    if ray is None:
        return False
    if proved.status == Status.UNBOUNDED:
        terms = model.costs * ray
    else:
        entries = matrix.value * ray[matrix.index]
        weights = np.append(-np.bincount(matrix.entry_columns(), entries, model.shape[1]), ray)
        lower = np.append(model.column_lower, model.row_lower)
        bounds = np.where(weights > 0.0, lower, np.append(model.column_upper, model.row_upper))
        terms = weights * np.where(np.isinf(bounds), 0.0, bounds)
    return bool(abs(terms.sum()) <= MARGINAL * np.abs(terms).sum())


def reason(claim: Verdict) -> str:
    """Why a plausible claim is not sure."""
    if failed := [violation for violation in claim.check.violations if not violation.holds]:
        where = f" at {failed[0].where}" if failed[0].where else ""
        return (
            f"the verdict is true of a model within {claim.accuracy.error:.0e} of this one, "
            f"but the check of {failed[0].condition} fails{where}"
        )
    if claim.accuracy.condition > SURE_CONDITION:
        return "the objective is so sensitive that the rounding of the model's numbers can move it"
    return "the verdict and the objective hold only within the tolerances of the check"
