"""Test ranges and conflicts against the oracle in rational arithmetic.

    python tests/benchmarks/probes.py [FAMILY...] [--count N] [--first-seed SEED] [--exact]

Each probe gives "right", "doubtful" or "wrong". An answer that Pivotry calls doubtful counts as
that, right or not. The family `far_bounds` has small random models with 1e9 written for "no
bound". Exits with 1 if any answer is wrong.
"""

import argparse
import sys
from collections import Counter
from math import inf, isinf
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import numpy as np

import pivotry
from pivotry import BasisStatus
from rational_oracle import ZERO, Problem, Tableau, dot, rational, solve_rationally
from stress_models import FAMILIES, stress_model

GRADES = ("right", "doubtful", "wrong")
# The share by which an end may be off. For an end at zero, a sliver of the value stands in.
ACCURACY, LAST_DIGIT = rational(1e-7), rational(1e-13)
# Where a range has no end, the basis must hold this far out.
FAR = rational(1e100)
# The result's point must be that of its basis, and the basis optimal, within this share.
TOLERANCE = 1e-6


class Vertex:
    """A basis in the oracle's tableau, solved again for each changed cost or bound.

    What the basis violates as it stands, the verdict has put down to its tolerances. So it holds
    for as long as no violation is larger than it was.
    """

    def __init__(self, model, basis):
        self.problem = problem = Problem(model)
        self.tableau = tableau = Tableau(problem)
        self.status = status = [*basis.columns.tolist(), *basis.rows.tolist()]
        for j in range(model.shape[1]):
            if status[j] == BasisStatus.BASIC:
                leaving = [i for i in tableau.edge(j, 1) if status[i] != BasisStatus.BASIC]
                tableau.pivot(j, leaving[0])
        self.costs = problem.costs + [ZERO] * model.shape[0]
        self.z = self.point(problem.lower, problem.upper)
        self.primal = self.primal_violations(problem.lower, problem.upper)
        self.dual = self.dual_violations(self.costs)

    def point(self, lower, upper):
        rests = {BasisStatus.AT_LOWER: lower, BasisStatus.AT_UPPER: upper}
        z = [rests[s][j] if s in rests else ZERO for j, s in enumerate(self.status)]
        nonbasic = [z[j] for j in self.tableau.nonbasic]
        for i, row in zip(self.tableau.basic, self.tableau.rows, strict=True):
            z[i] = dot(row, nonbasic)
        return z

    def primal_violations(self, lower, upper):
        bounded = zip(lower, self.point(lower, upper), upper, strict=True)
        sides = [(max(low, z) - z, z - min(high, z)) for low, z, high in bounded]
        return [violation for pair in sides for violation in pair]

    def dual_violations(self, costs):
        lower, upper = self.problem.lower, self.problem.upper
        return [
            max(sign * cost, 0) if movable else 0
            for j, cost in self.tableau.reduced_costs(costs).items()
            for sign, movable in ((-1, self.z[j] < upper[j]), (1, self.z[j] > lower[j]))
        ]

    def belongs_to(self, result):
        scale = TOLERANCE * max([1, *map(abs, self.z)])
        near = all(abs(z - x) <= scale for z, x in zip(self.z, result.x.tolist(), strict=False))
        priced = max(self.dual, default=0) <= TOLERANCE * max([1, *map(abs, self.costs)])
        return near and priced and max(self.primal, default=0) <= scale

    def holds(self, kind, j, value):
        """Whether the basis is optimal with this cost, or this side of variable j."""
        if kind == "cost":
            costs = [*self.costs[:j], self.problem.sign * value, *self.costs[j + 1 :]]
            pairs = zip(self.dual_violations(costs), self.dual, strict=True)
        else:
            lower, upper = list(self.problem.lower), list(self.problem.upper)
            for bounds in {"lower": [lower], "upper": [upper], "both": [lower, upper]}[kind]:
                bounds[j] = value
            pairs = zip(self.primal_violations(lower, upper), self.primal, strict=True)
        return all(now <= before for now, before in pairs)


def wrong_ranges(model, result, ranges, accuracy=ACCURACY):
    """The kind, the variable and the end, wherever the basis fails inside or holds outside."""
    vertex, n = Vertex(model, result.basis), model.shape[1]
    if ranges.basis != result.basis or not vertex.belongs_to(result):
        yield "basis", None, None
    kinds = ["cost"] * n + list(ranges.rhs_side)
    values = [*model.costs, *ranges.rhs]
    ends = {-1: [*ranges.cost_lower, *ranges.rhs_lower], 1: [*ranges.cost_upper, *ranges.rhs_upper]}
    for j, kind in enumerate(kinds):
        for sign in () if kind == "none" else (-1, 1):
            value, end = rational(values[j]), rational(ends[sign][j])
            if isinf(end):
                right = sign * end > 0 and vertex.holds(kind, j, sign * FAR)
            else:
                margin = accuracy * (abs(end) or LAST_DIGIT * abs(value) or 1 / FAR)
                inside = end - sign * min(margin, sign * (end - value))
                # A side that is already violated has no sharp end to pass.
                margin += 0 if kind == "cost" else max(vertex.primal[2 * j : 2 * j + 2])
                right = vertex.holds(kind, j, inside) and sign * (end - value) >= 0
                right = right and not vertex.holds(kind, j, end + sign * margin)
            if not right:
                yield kind, j, ends[sign][j]


def probe_ranging(model, result):
    """Just inside each range the result's basis must be optimal, and just outside it must not."""
    try:
        ranges = pivotry.ranging(result)
    except pivotry.ModelError:
        return "wrong"
    # Earlier versions, which this also measures, have no `doubtful`.
    if getattr(ranges, "doubtful", False):
        return "doubtful"
    return "wrong" if any(wrong_ranges(model, result, ranges)) else "right"


def is_feasible(model, members):
    """Whether some point satisfies these sides of the model's own rows and bounds."""
    m, n = model.shape
    lower, upper = np.full(n + m, -inf), np.full(n + m, inf)
    for member in members:
        bounds = lower if member.side == "lower" else upper
        own = getattr(model, f"{member.kind}_{member.side}")[member.index]
        bounds[member.index + n * (member.kind == "row")] = own
    rows = np.flatnonzero(np.isfinite(lower[n:]) | np.isfinite(upper[n:]))
    matrix = model.matrix[rows].toarray()
    columns = np.flatnonzero(matrix.any(axis=0) | (lower[:n] > upper[:n]))
    bounds = lower[n + rows], upper[n + rows], lower[columns], upper[columns]
    return solve_rationally(pivotry.Model(0, matrix[:, columns], *bounds)).status != "infeasible"


def probe_conflict(model, result):
    """The members must be infeasible together, and feasible without any one of them."""
    try:
        conflict = pivotry.explain(result)
    except pivotry.ModelError:
        return "doubtful" if result.doubtful else "wrong"
    members = conflict.members
    if getattr(conflict, "doubtful", False):
        return "doubtful"
    if is_feasible(model, members):
        return "wrong"
    if not conflict.irreducible:
        return "doubtful"
    rests = (members[:k] + members[k + 1 :] for k in range(len(members)))
    return "right" if all(is_feasible(model, rest) for rest in rests) else "wrong"


def far_bounds_model(seed):
    """Small integers around a point, many costs of zero, and 1e9 in place of infinity."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, 9, 2)
    matrix = rng.integers(-5, 6, (m, n)) * (rng.random((m, n)) < 0.6)
    point = rng.integers(0, 9, n)

    def bounds(values):
        below, above = rng.integers(0, 20, (2, len(values))) * (rng.random(len(values)) < 0.8)
        lower = np.where(rng.random(len(values)) < 0.5, -1e9, values - below)
        return lower, np.where(rng.random(len(values)) < 0.5, 1e9, values + above)

    costs = rng.integers(-9, 10, n) * (rng.random(n) < 0.5)
    sides = bounds(matrix @ point + 30 * (rng.random(m) < 0.05))
    return pivotry.Model(costs, matrix, *sides, *bounds(point), maximize=bool(seed % 2))


def probe(family, seed, **keys):
    """The result's status, and the grade of its ranges or its conflict, if it has either."""
    model = far_bounds_model(seed) if family == "far_bounds" else stress_model(family, seed)
    result = pivotry.solve(model, **keys)
    test = {"optimal": probe_ranging, "infeasible": probe_conflict}.get(result.status)
    return result.status, test and test(model, result)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("families", nargs="*", metavar="FAMILY")
    parser.add_argument("--count", type=int, default=100, help="models of each family")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--exact", action="store_true", help="solve in rational arithmetic")
    options = parser.parse_args()
    print(f"{'right/doubtful/wrong':22}{'ranges':>14}{'conflicts':>14}")
    total, cases = Counter(), []

    def show(label, counts):
        kinds = "optimal", "infeasible"
        cells = ["/".join(str(counts[kind, grade]) for grade in GRADES) for kind in kinds]
        print(f"{label:22}{cells[0]:>14}{cells[1]:>14}", flush=True)

    for family in options.families or [*FAMILIES, "far_bounds"]:
        seeds = range(options.first_seed, options.first_seed + options.count)
        grades = {seed: probe(family, seed, exact=options.exact) for seed in seeds}
        show(family, Counter(grades.values()))
        total.update(grades.values())
        cases += [(family, seed, *one) for seed, one in grades.items() if one[1] in GRADES[1:]]
    show("all", total)
    for case in cases:
        print(*case)
    return any(grade == "wrong" for *_, grade in cases)


if __name__ == "__main__":
    sys.exit(main())
