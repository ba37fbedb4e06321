"""Prove a verdict in rational arithmetic, with no tolerance.

Each number of the model stands for the shortest decimal that gives its double. The variables are
the columns and then the rows' activities, z = [x, matrix @ x], and each has two bounds. The arrays
hold GMP's rationals. Their only floats are infinite bounds, which are compared and never added.
"""

import heapq
import math
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from gmpy2 import lcm, mpq
from numpy.typing import NDArray

from pivotry.model.arrays import Floats, Ints
from pivotry.model.check import Check, Violation
from pivotry.model.exact import Exact
from pivotry.model.model import Model
from pivotry.model.result import Status

Rationals: TypeAlias = NDArray[Any]
ZERO = mpq(0)
# Products are made this many at a time, since each may be thousands of digits long.
BATCH = 1000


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


def reduced_costs(model: Model, exact: Exact) -> Rationals:
    """`costs - duals @ matrix`, for duals that have passed the check."""
    conditions, duals = _Conditions(model), _vector(exact.duals, "duals", model.shape[0])
    scaled = conditions.less_rows(_times(conditions.costs, duals.scale), duals.values)
    return np.asarray(scaled / duals.scale)


class _Vector(NamedTuple):
    """`values / scale`. Any positive scale gives the same verdict: `_vector` picks a fast one."""

    values: Rationals
    scale: mpq


class _Conditions:
    """What each verdict claims."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.m, self.n = model.shape
        self.rows, self.columns = model.columns.index, model.columns.entry_columns()
        self.lower_doubles = np.concatenate((model.column_lower, model.row_lower))
        self.upper_doubles = np.concatenate((model.column_upper, model.row_upper))
        self.entries, self.costs, self.lower, self.upper = _decimals(
            model.columns.value, model.costs, self.lower_doubles, self.upper_doubles
        )

    def optimal(self, x: _Vector, duals: _Vector, objective: mpq) -> list[Violation]:
        """A feasible point is optimal if each variable is at the bound that its price points to."""
        feasible, above_lower, below_upper = self.place(x)
        reduced_costs = self.less_rows(_times(self.costs, duals.scale), duals.values)
        price = np.concatenate((reduced_costs, duals.values))
        positive, negative = price > ZERO, price < ZERO
        if self.model.maximize:
            positive, negative = negative, positive
        improvable = (positive & above_lower) | (negative & below_upper)
        error = _dot(self.costs, x) + mpq(repr(self.model.constant)) - objective
        return [
            feasible,
            self.worst("dual feasibility", improvable, lambda k: price[k] / duals.scale),
            _require("reported objective", error == 0, error),
        ]

    def crossed(self) -> list[Violation]:
        """A variable that no value fits is a proof by itself."""
        lower, upper = self.lower_doubles, self.upper_doubles
        empty = np.flatnonzero((lower > upper) | (lower == math.inf) | (upper == -math.inf))
        return [Violation("crossed bounds", 0.0, 0.0, self.name(k)) for k in empty[:1]]

    def farkas(self, ray: _Vector) -> list[Violation]:
        """`weights @ z` is zero for every x, yet positive for every z within the bounds."""
        weights = np.concatenate(
            (self.less_rows(np.full(self.n, ZERO, object), ray.values), ray.values)
        )
        bound = np.where(weights > ZERO, self.lower, np.where(weights < ZERO, self.upper, ZERO))
        endless = (bound == -math.inf) | (bound == math.inf)
        least = _dot(bound[~endless], _Vector(weights[~endless], ray.scale))
        return [
            self.worst("ray direction", endless, lambda k: weights[k] / ray.scale),
            _require("contradiction", least > 0, least),
        ]

    def unbounded(self, x: _Vector, ray: _Vector) -> list[Violation]:
        """From a feasible point, the ray meets no bound and improves the objective."""
        step = self.variables(ray.values)
        blocked = (step < ZERO) & np.isfinite(self.lower_doubles)
        blocked |= (step > ZERO) & np.isfinite(self.upper_doubles)
        slope = _dot(self.costs, ray)
        return [
            self.place(x)[0],
            self.worst("ray direction", blocked, lambda k: step[k] / ray.scale),
            _require("improvement", slope > 0 if self.model.maximize else slope < 0, slope),
        ]

    def place(self, x: _Vector) -> tuple[Violation, Any, Any]:
        """Whether x is feasible, and which variables are off their lower and upper bounds."""
        z = self.variables(x.values)
        lower = _times(self.lower, x.scale, np.isfinite(self.lower_doubles))
        upper = _times(self.upper, x.scale, np.isfinite(self.upper_doubles))

        def excess(k: int) -> Any:
            bound = lower[k] if z[k] < lower[k] else upper[k]
            return bound if isinstance(bound, float) else (z[k] - bound) / x.scale

        feasible = self.worst("primal feasibility", (z < lower) | (z > upper), excess)
        return feasible, z > lower, z < upper

    def variables(self, x: Rationals) -> Rationals:
        """x, and then `matrix @ x`."""
        activity = self.add_product(np.full(self.m, ZERO, object), self.rows, x, self.columns)
        return np.concatenate((x, activity))

    def less_rows(self, start: Rationals, y: Rationals) -> Rationals:
        """`start - y @ matrix`."""
        return self.add_product(start.copy(), self.columns, -y, self.rows)

    def add_product(self, sums: Rationals, into: Ints, vector: Rationals, of: Ints) -> Rationals:
        """For each entry k of the matrix, `sums[into[k]] += entries[k] * vector[of[k]]`."""
        used = np.flatnonzero(vector.astype(bool)[of])
        for start in range(0, len(used), BATCH):
            k = used[start : start + BATCH]
            np.add.at(sums, into[k], self.entries[k] * vector[of[k]])
        return sums

    def worst(self, condition: str, fails: Any, error: Callable[[int], Any]) -> Violation:
        if not fails.any():
            return Violation(condition, 0.0, 0.0)
        amount, place = max((_amount(error(k)), k) for k in np.flatnonzero(fails).tolist())
        return Violation(condition, amount, 0.0, self.name(place))

    def name(self, k: Any) -> str:
        if k < self.n:
            return f"column {self.model.column_name(k)}"
        return f"row {self.model.row_name(k - self.n)}"


class _Missing(Exception):
    pass


def _vector(given: Any, name: str, size: int) -> _Vector:
    """Clearing the longest denominators, which most entries share, spares the sums long gcds."""
    if given is None or len(given) != size or not set(map(type, given)) <= {Fraction, int}:
        raise _Missing(f"{size} fractions in the exact {name}")
    ratios = [value.as_integer_ratio() for value in given]
    denominators = {below for _, below in ratios}
    scale = mpq(lcm(1, *heapq.nlargest(16, denominators)))
    factors = {below: scale / below for below in denominators}
    values = (factors[below] * above if above else ZERO for above, below in ratios)
    return _Vector(np.fromiter(values, object, size), scale)


def _decimals(*arrays: Floats) -> list[Rationals]:
    """Python's repr of a double is its shortest decimal. Each distinct one is converted once."""
    distinct, places = np.unique(np.concatenate(arrays), return_inverse=True)
    values, finite = distinct.astype(object), np.isfinite(distinct)
    values[finite] = np.fromiter(map(mpq, map(repr, values[finite])), object)
    return np.split(values[places], np.cumsum([len(array) for array in arrays[:-1]]))


def _times(numbers: Rationals, scale: mpq, finite: Any = True) -> Rationals:
    products = numbers.copy()
    products[finite & numbers.astype(bool)] *= scale
    return products


def _dot(numbers: Rationals, vector: _Vector) -> mpq:
    used = vector.values.astype(bool) & numbers.astype(bool)
    return sum(numbers[used] * vector.values[used], ZERO) / vector.scale


def _require(condition: str, holds: bool, error: mpq) -> Violation:
    return Violation(condition, 0.0 if holds else _amount(error), 0.0)


def _amount(error: Any) -> float:
    """The size of a failure, for people to read. It never rounds to zero, which would pass."""
    return max(float(min(abs(error), sys.float_info.max)), math.ulp(0.0))
