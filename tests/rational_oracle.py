"""The exact answer to a small model, by the textbook simplex method on a dense rational tableau.

It reads a model's arrays and shares no code with Pivotry. Each number stands for the shortest
decimal that gives its double, so 0.1 is 1/10. Only `Problem` need be trusted, since it proves
every answer from the data before the answer is returned.
"""

from fractions import Fraction
from math import inf, isinf
from typing import NamedTuple

from gmpy2 import mpq

ZERO = mpq(0)


class Answer(NamedTuple):
    status: str
    objective: Fraction | None = None


def rational(number):
    """An infinity stays a float, and is only ever compared."""
    return float(number) if isinf(number) else mpq(repr(float(number))) if number else ZERO


def dot(left, right):
    return sum((a * b for a, b in zip(left, right, strict=True) if a and b), ZERO)


class Problem:
    """Minimize `costs @ x`, with `lower <= z <= upper` for `z = [x, matrix @ x]`."""

    def __init__(self, model):
        self.sign = -1 if model.maximize else 1
        self.costs = [self.sign * rational(cost) for cost in model.costs]
        self.matrix = [list(map(rational, row)) for row in model.matrix.toarray().tolist()]
        self.lower = list(map(rational, [*model.column_lower, *model.row_lower]))
        self.upper = list(map(rational, [*model.column_upper, *model.row_upper]))

    def with_activities(self, x):
        return [*x, *(dot(row, x) for row in self.matrix)]

    def beside_bounds(self, values):
        return zip(self.lower, values, self.upper, strict=True)

    def is_feasible(self, x):
        return all(low <= z <= high for low, z, high in self.beside_bounds(self.with_activities(x)))

    def dual_bound(self, costs, y):
        """No feasible x costs less, as `costs @ x == [costs - y @ matrix, y] @ z` for any y."""
        reduced = [cost - dot(y, [row[j] for row in self.matrix]) for j, cost in enumerate(costs)]
        terms = [
            (price, low if price > 0 else high)
            for low, price, high in self.beside_bounds([*reduced, *y])
            if price
        ]
        if any(bound in (-inf, inf) for _, bound in terms):
            return -inf
        return sum(price * bound for price, bound in terms)

    def proves_optimal(self, x, y):
        return self.is_feasible(x) and dot(self.costs, x) == self.dual_bound(self.costs, y)

    def proves_infeasible(self, y):
        return self.dual_bound([ZERO] * len(self.costs), y) > 0

    def proves_unbounded(self, x, ray):
        meets_no_bound = all(
            (rate >= 0 or low == -inf) and (rate <= 0 or high == inf)
            for low, rate, high in self.beside_bounds(self.with_activities(ray))
        )
        return self.is_feasible(x) and meets_no_bound and dot(self.costs, ray) < 0


class Tableau:
    """The primal method with bounds, on `z[basic[i]] == rows[i] @ z[nonbasic]`."""

    def __init__(self, problem):
        self.lower, self.upper = problem.lower, problem.upper
        columns = len(problem.costs)
        self.nonbasic, self.basic = list(range(columns)), list(range(columns, len(self.lower)))
        self.rows = [list(row) for row in problem.matrix]
        start = [min(max(ZERO, self.lower[j]), self.upper[j]) for j in self.nonbasic]
        self.z = problem.with_activities(start)

    def violations(self):
        """The costs of phase 1: 1 above the upper bound, and -1 below the lower."""
        bounded = zip(self.lower, self.z, self.upper, strict=True)
        return [(z > high) - (z < low) for low, z, high in bounded]

    def reduced_costs(self, costs):
        reduced = {j: costs[j] for j in self.nonbasic}
        for i, row in zip(self.basic, self.rows, strict=True):
            if costs[i]:
                for j, entry in zip(self.nonbasic, row, strict=True):
                    if entry:
                        reduced[j] += costs[i] * entry
        return reduced

    def improves(self, j, reduced_cost):
        if reduced_cost < 0:
            return self.z[j] < self.upper[j]
        return reduced_cost > 0 and self.z[j] > self.lower[j]

    def edge(self, entering, direction):
        """The rate of each variable that moves with the entering one."""
        k = self.nonbasic.index(entering)
        rows = zip(self.basic, self.rows, strict=True)
        return {entering: direction} | {i: direction * row[k] for i, row in rows if row[k]}

    def ratio_test(self, edge):
        """The step to the first bound ahead, and the lowest variable that meets one there."""
        steps = []
        for j, rate in edge.items():
            low, z, high = self.lower[j], self.z[j], self.upper[j]
            if rate > 0:
                bound = low if z < low else high if z <= high else inf
            else:
                bound = high if z > high else low if z >= low else -inf
            if bound not in (-inf, inf):
                steps.append(((bound - z) / rate, j))
        return min(steps, default=(inf, None))

    def pivot(self, entering, leaving):
        i, k = self.basic.index(leaving), self.nonbasic.index(entering)
        self.basic[i], self.nonbasic[k] = entering, leaving
        pivot_row = self.rows[i]
        pivot, pivot_row[k] = pivot_row[k], mpq(-1)
        pivot_row[:] = [-entry / pivot for entry in pivot_row]
        nonzeros = [(j, entry) for j, entry in enumerate(pivot_row) if entry]
        for row in self.rows:
            if row is not pivot_row and row[k]:
                factor, row[k] = row[k], ZERO
                for j, entry in nonzeros:
                    row[j] += factor * entry


def simplex(problem):
    """The status, and the vectors that should prove it.

    Dantzig's rule chooses, but Bland's follows each step of length zero, so no basis cycles.
    """
    tableau, columns, step = Tableau(problem), len(problem.costs), inf
    while True:
        violations = tableau.violations()
        feasible = not any(violations)
        costs = problem.costs + [ZERO] * len(problem.matrix) if feasible else violations
        reduced = tableau.reduced_costs(costs)
        candidates = [j for j, cost in reduced.items() if tableau.improves(j, cost)]
        x = tableau.z[:columns]
        if not candidates:
            y = [reduced.get(i, 0) - costs[i] for i in range(columns, len(costs))]
            return ("optimal", x, y) if feasible else ("infeasible", y)
        entering = min(candidates) if step == 0 else max(candidates, key=lambda j: abs(reduced[j]))
        edge = tableau.edge(entering, 1 if reduced[entering] < 0 else -1)
        step, leaving = tableau.ratio_test(edge)
        if leaving is None:
            return "unbounded", x, [edge.get(j, 0) for j in range(columns)]
        for j, rate in edge.items():
            tableau.z[j] += step * rate
        if leaving != entering:
            tableau.pivot(entering, leaving)


def solve_rationally(model):
    """The proved status of a `pivotry.Model`, and its objective if it is optimal."""
    problem = Problem(model)
    if any(low > high for low, high in zip(problem.lower, problem.upper, strict=True)):
        return Answer("infeasible")
    status, *vectors = simplex(problem)
    if not getattr(problem, f"proves_{status}")(*vectors):
        raise AssertionError(f"the oracle cannot prove that the model is {status}")
    if status != "optimal":
        return Answer(status)
    objective = problem.sign * dot(problem.costs, vectors[0]) + rational(model.constant)
    return Answer(status, Fraction(int(objective.numerator), int(objective.denominator)))
