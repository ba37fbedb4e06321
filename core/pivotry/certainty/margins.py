"""When a model has no optimum only by the last digits of its numbers.

That is common where a bound is an earlier solve's answer, or where thirds were to add up to 1.
Nobody can tell whether it was meant, so the optimum is given, as doubtful.
"""

from __future__ import annotations

import math
from decimal import Decimal

import numpy as np

from pivotry.certainty.answer import Answer
from pivotry.model.arrays import Floats
from pivotry.model.basis import Basis
from pivotry.model.decimals import remainder
from pivotry.model.kernels import largest_magnitude
from pivotry.model.model import Model
from pivotry.model.problem import Vertex
from pivotry.model.result import Status

# A computed number carries the error of its source, which may be this share of the largest value
# there, so that even a zero may come as 1e-14. But it is taken to be no more than the second.
INHERITED = 1e-12
MOST_INHERITED = 1e-9
# Tools print computed numbers with as few digits as this. Such a number may be off by half its last
# digit, but again by no more than a user would overlook.
FEWEST_PRINTED = 12


@np.errstate(all="ignore")
def hangs_on_rounding(model: Model, proof: Answer, near: Vertex | Basis | None) -> bool:
    """Whether such errors could undo the gain of a ray. `near` tells how large the values run."""
    if proof.verdict is None or proof.status == Status.OPTIMAL or not isinstance(near, Vertex):
        return False
    ray, matrix, columns = proof.verdict.fields["ray"], model.columns, model.columns.entry_columns()
    if proof.status == Status.UNBOUNDED:
        weights, numbers, other = ray, model.costs, near.duals
        entries = ray[columns] * other[matrix.index]
    else:
        other = near.x
        terms = matrix.value * ray[matrix.index]
        sums, sizes = (np.bincount(columns, one, model.shape[1]) for one in (terms, np.abs(terms)))
        sums[np.abs(sums) <= INHERITED * sizes] = 0.0
        weights, entries = np.append(-sums, ray), other[columns] * ray[matrix.index]
        lower = np.append(model.column_lower, model.row_lower)
        numbers = np.where(weights > 0.0, lower, np.append(model.column_upper, model.row_upper))
        numbers[np.isinf(numbers)] = 0.0
    inherited = min(INHERITED * largest_magnitude(other), MOST_INHERITED)
    play = _play(numbers, weights, inherited) + _play(matrix.value, entries, 0.0)
    return bool(abs(weights @ numbers) < play)


def _play(numbers: Floats, weights: Floats, inherited: float) -> float:
    """How far the errors of the numbers can move their weighted sum."""
    used = (weights != 0.0) & (numbers != 0.0)
    errors = [_error(abs(number), inherited) for number in numbers[used].tolist()]
    return float(np.abs(weights[used]) @ errors)


def _error(number: float, inherited: float) -> float:
    if math.isnan(remainder(number)):
        return max(INHERITED * number, inherited)
    _, digits, exponent = Decimal(repr(number)).normalize().as_tuple()
    if len(digits) < FEWEST_PRINTED:
        return 0.0
    return max(min(0.5 * 10.0 ** int(exponent), MOST_INHERITED), math.ulp(number))
