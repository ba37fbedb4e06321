"""Prove a verdict in rational arithmetic, with no tolerance.

Each number of the model stands for the shortest decimal that gives its double. The variables are
the columns and then the rows' activities, z = [x, matrix @ x], and each lies within two bounds.
Arrays hold GMP's rationals, and floats only for infinite bounds, which are merely compared.
"""

import heapq
import math
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from gmpy2 import lcm, mpq
from numpy.typing import NDArray

from pivotry.model.arrays import Floats, Ints
from pivotry.model.check import Check, Violation
from pivotry.model.exact import Exact
from pivotry.model.model import Model
from pivotry.model.result import Status

Rationals: TypeAlias = NDArray[Any]


def check_exactly(model: Model, status: Status, exact: Exact) -> Check:
    """Whether `exact` proves that the model has this status."""
    conditions = _Conditions(model)
    rows, columns = model.shape
    try:
        if status == Status.OPTIMAL:
            x, duals = _vector(exact.x, "x", columns), _vector(exact.duals, "duals", rows)
            if not isinstance(exact.objective, Fraction | int):
                raise _Missing("an exact objective")
            found = conditions.optimal(x, duals, mpq(exact.objective))
        elif status == Status.INFEASIBLE:
            found = conditions.crossed() or conditions.farkas(_vector(exact.ray, "ray", rows))
        elif status == Status.UNBOUNDED:
            x, ray = _vector(exact.x, "x", columns), _vector(exact.ray, "ray", columns)
            found = conditions.unbounded(x, ray)
        else:
            raise _Missing("a verdict")
    except _Missing as missing:
        found = [Violation(f"the result lacks {missing}", 1.0, 0.0)]
    return Check(all(violation.holds for violation in found), tuple(found))


class _Conditions:
    """What each verdict claims. A vector comes times a positive scale: see `_vector`."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.sense = -1 if model.maximize else 1
        self.lower = np.concatenate((model.column_lower, model.row_lower))
        self.upper = np.concatenate((model.column_upper, model.row_upper))

    def optimal(self, point: Any, prices: Any, objective: mpq) -> list[Violation]:
        """A feasible point is optimal if each variable is at the bound that its price points to."""
        (x, scale), (duals, dual_scale) = point, prices
        z, lower, upper = self.variables(x), *self.bounds(scale)
        reduced = _decimals(self.model.costs, dual_scale) - self.weighted_rows(duals)
        price = self.sense * np.concatenate((reduced, duals))
        slack = ((price > 0) & (z != lower)) | ((price < 0) & (z != upper))
        error = _dot(self.model.costs, x) / scale + _decimal(self.model.constant) - objective
        return [
            self.feasible(z, lower, upper, scale),
            self.worst("dual feasibility", slack, lambda k: price[k] / dual_scale),
            Violation("reported objective", _amount(error) if error else 0.0, 0.0),
        ]

    def crossed(self) -> list[Violation]:
        """A variable that no value fits is a proof by itself."""
        empty = (self.lower > self.upper) | (self.lower == math.inf) | (self.upper == -math.inf)
        places = np.flatnonzero(empty)[:1]
        return [Violation("crossed bounds", 0.0, 0.0, self.name(k)) for k in places]

    def farkas(self, ray: Any) -> list[Violation]:
        """`weights @ z` is zero for every x, yet positive for every z within the bounds."""
        y, scale = ray
        weights = np.concatenate((-self.weighted_rows(y), y))
        bound = np.where(weights > 0, self.lower, np.where(weights < 0, self.upper, 0.0))
        endless = np.isinf(bound)
        least = _dot(bound[~endless], weights[~endless]) / scale
        return [
            self.worst("ray direction", endless, lambda k: weights[k] / scale),
            Violation("contradiction", 0.0 if least > 0 else _amount(least), 0.0),
        ]

    def unbounded(self, point: Any, ray: Any) -> list[Violation]:
        """From a feasible point, the ray meets no bound and improves the objective."""
        (x, scale), (direction, ray_scale) = point, ray
        step = self.variables(direction)
        blocked = ((step < 0) & np.isfinite(self.lower)) | ((step > 0) & np.isfinite(self.upper))
        slope = self.sense * _dot(self.model.costs, direction) / ray_scale
        return [
            self.feasible(self.variables(x), *self.bounds(scale), scale),
            self.worst("ray direction", blocked, lambda k: step[k] / ray_scale),
            Violation("improvement", 0.0 if slope < 0 else _amount(slope), 0.0),
        ]

    def feasible(self, z: Rationals, lower: Rationals, upper: Rationals, scale: mpq) -> Violation:
        def excess(k: int) -> Any:
            bound = lower[k] if z[k] < lower[k] else upper[k]
            return bound if isinstance(bound, float) else (z[k] - bound) / scale

        return self.worst("primal feasibility", (z < lower) | (z > upper), excess)

    def bounds(self, scale: mpq) -> tuple[Rationals, Rationals]:
        return _decimals(self.lower, scale), _decimals(self.upper, scale)

    def variables(self, x: Rationals) -> Rationals:
        """x, and then `matrix @ x`."""
        matrix = self.model.columns
        activity = _product(matrix.value, matrix.index, matrix.entry_columns(), x, matrix.shape[0])
        return np.concatenate((x, activity))

    def weighted_rows(self, y: Rationals) -> Rationals:
        """`y @ matrix`."""
        matrix = self.model.columns
        return _product(matrix.value, matrix.entry_columns(), matrix.index, y, matrix.shape[1])

    def worst(self, condition: str, fails: Any, error: Callable[[int], Any]) -> Violation:
        amounts = [(_amount(error(k)), k) for k in np.flatnonzero(fails).tolist()]
        if not amounts:
            return Violation(condition, 0.0, 0.0)
        amount, place = max(amounts)
        return Violation(condition, amount, 0.0, self.name(place))

    def name(self, k: Any) -> str:
        row = k - self.model.shape[1]
        return (
            f"column {self.model.column_name(k)}" if row < 0 else f"row {self.model.row_name(row)}"
        )


class _Missing(Exception):
    pass


def _vector(given: Any, name: str, size: int) -> tuple[Rationals, mpq]:
    """The vector times a scale, and the scale.

    Any positive scale gives the same verdict. This one clears the long denominators, which a
    vertex's entries mostly share, and so spares each later sum a long gcd.
    """
    if given is None or len(given) != size or not set(map(type, given)) <= {Fraction, int}:
        raise _Missing(f"{size} fractions in the exact {name}")
    scale = mpq(lcm(1, *heapq.nlargest(16, {value.denominator for value in given})))
    zero = mpq(0)
    return np.fromiter((mpq(v) * scale if v else zero for v in given), object, size), scale


def _decimal(number: float) -> mpq:
    return mpq(repr(number))


def _decimals(numbers: Floats, scale: Any = 1) -> Rationals:
    """The numbers as decimals, times a positive scale."""
    distinct, places = np.unique(numbers, return_inverse=True)
    values = (v if math.isinf(v) else _decimal(v) * scale for v in distinct.tolist())
    return np.fromiter(values, object, len(distinct))[places]


def _product(entries: Floats, rows: Ints, columns: Ints, vector: Rationals, size: int) -> Rationals:
    """A matrix, given by its entries and their places, times a vector."""
    used = vector.astype(bool)[columns]
    sums = np.full(size, mpq(0), object)
    np.add.at(sums, rows[used], _decimals(entries[used]) * vector[columns[used]])
    return sums


def _dot(numbers: Floats, vector: Rationals) -> Any:
    used = vector.astype(bool) & (numbers != 0)
    return sum(_decimals(numbers[used]) * vector[used], mpq(0))


def _amount(error: Any) -> float:
    """The size of a failure, for people to read. It never rounds to zero, which would pass."""
    return max(float(min(abs(error), sys.float_info.max)), math.ulp(0.0))
