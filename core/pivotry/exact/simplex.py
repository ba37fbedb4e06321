"""The bounded simplex methods in rationals: the dual to reach feasibility, then the primal."""

from collections.abc import Collection

from gmpy2 import mpq

from pivotry.exact.basis import RationalBasis
from pivotry.exact.meter import Meter
from pivotry.exact.vectors import ONE, ZERO, Scaled, bits_of
from pivotry.model.basis import BasisStatus

_, AT_LOWER, AT_UPPER, FREE = map(int, BasisStatus)


class Chooser:
    """Picks among candidates: those that floating point suspected, and of them the largest.

    From when a basis recurs until the objective moves, Bland's rule picks instead. That cannot
    cycle, and there are finitely many bases, so each method ends.
    """

    def __init__(self, suspects: Collection[int]) -> None:
        self.suspects = suspects
        self.seen: set[int] = set()
        self.bland = False

    def record(self, basis: RationalBasis, moved: bool) -> None:
        if moved:
            self.seen.clear()
            self.bland = False
        key = hash(tuple(basis.status))
        self.bland |= key in self.seen
        self.seen.add(key)

    def choose(self, candidates: dict[int, mpq]) -> int:
        if self.bland:
            return min(candidates)
        return max(candidates, key=lambda j: (j in self.suspects, abs(candidates[j])))


def make_feasible(basis: RationalBasis, suspects: Collection[int]) -> list[mpq] | None:
    """Pivot to a feasible basis by the dual method, or return a Farkas ray."""
    chooser = Chooser(suspects)
    while infeasible := basis.infeasibilities():
        leaving = chooser.choose(infeasible)
        up = infeasible[leaving] > 0
        # The pivot row, signed so that it holds the rates of change of the infeasibility.
        costs = [ZERO] * len(basis.status)
        costs[leaving] = -ONE if up else ONE
        row = basis.reduced(costs)
        candidates = basis.improving(row.values)
        _make_dual_feasible(basis)
        gap = abs(infeasible[leaving]) * row.scale / basis.primal().scale
        step = _dual_ratio_test(basis, candidates, gap, chooser.bland)
        if step is None:
            return _weights(row, costs, basis.meter)[basis.program.n :]
        entering, passed = step
        moved = bool(basis.reduced_costs().values[entering])
        for j in passed:
            basis.flip(j, AT_UPPER if candidates[j] < 0 else AT_LOWER)
        basis.exchange(entering, leaving, AT_LOWER if up else AT_UPPER)
        chooser.record(basis, moved)
    basis.set_costs(basis.program.costs)
    return None


def farkas_ray(basis: RationalBasis, weights: dict[int, mpq]) -> list[mpq] | None:
    """The combination of rows with these weights on the basic variables, if it is a Farkas ray.

    The primal method's ray is such a sum of infeasibilities, which no one pivot row need equal.
    """
    program = basis.program
    costs = [ZERO] * len(basis.status)
    for j in basis.basic:
        costs[j] = -weights.get(j, ZERO)
    combination, least = _weights(basis.reduced(costs), costs, basis.meter), ZERO
    for j, weight in enumerate(combination):
        if weight:
            if (bound := (program.lower if weight > 0 else program.upper)[j]) is None:
                return None
            least += weight * bound
            basis.meter.operate(1, least)
    return combination[program.n :] if least > 0 else None


def _weights(rates: Scaled, costs: list[mpq], meter: Meter) -> list[mpq]:
    """The combination of rows that was added to the costs to give these rates."""
    meter.reserve(sum(map(bool, costs)), bits_of(rates.scale))
    pairs = zip(rates.values, costs, strict=True)
    return [rate - cost * rates.scale if cost else rate for rate, cost in pairs]


def _make_dual_feasible(basis: RationalBasis) -> None:
    """Shift costs. A reduced cost is mirrored where it can be, since zeros would stall."""
    reduced = basis.reduced_costs()
    if wrong := basis.improving(reduced.values):
        costs = basis.costs.copy()
        for j, rate in wrong.items():
            shift = rate / reduced.scale
            basis.meter.operate(2, shift)
            costs[j] -= shift if basis.status[j] == FREE else 2 * shift
        basis.set_costs(costs)


def _dual_ratio_test(
    basis: RationalBasis, candidates: dict[int, mpq], gap: mpq, bland: bool
) -> tuple[int, list[int]] | None:
    """The variable to enter and those to flip, or None if flipping all leaves some of the gap."""
    program, reduced = basis.program, basis.reduced_costs().values
    breakpoints = []
    for j, rate in candidates.items():
        ratio = abs(reduced[j] / rate)
        basis.meter.operate(3, ratio)
        breakpoints.append((ratio, ZERO if bland else -abs(rate), j))
    passed: list[int] = []
    for _, _, j in sorted(breakpoints):
        lower, upper = program.lower[j], program.upper[j]
        if bland or lower is None or upper is None or basis.status[j] == FREE:
            return j, passed
        gap -= abs(candidates[j]) * (upper - lower)
        basis.meter.operate(1, gap)
        if gap <= 0:
            return j, passed
        passed.append(j)
    return None


def make_optimal(basis: RationalBasis, suspects: Collection[int]) -> list[mpq] | None:
    """Pivot from a feasible basis to an optimal one by the primal method, or return a ray."""
    chooser = Chooser(suspects)
    while candidates := basis.improving(basis.reduced_costs().values):
        entering = chooser.choose(candidates)
        direction = basis.balanced({entering: ONE if candidates[entering] < 0 else -ONE}).values
        step = _primal_ratio_test(basis, direction, chooser.bland)
        if step is None:
            return direction[: basis.program.n]
        length, _, leaving = step
        status = AT_UPPER if direction[leaving] > 0 else AT_LOWER
        if leaving == entering:
            basis.flip(entering, status)
        else:
            basis.exchange(entering, leaving, status)
        chooser.record(basis, bool(length))
    return None


def _primal_ratio_test(
    basis: RationalBasis, direction: list[mpq], bland: bool
) -> tuple[mpq, mpq, int] | None:
    """The first bound in the way: a multiple of the step, what breaks ties, and the variable."""
    program, (z, scale) = basis.program, basis.primal()
    blocks = []
    for j, rate in enumerate(direction):
        if rate and (bound := (program.upper if rate > 0 else program.lower)[j]) is not None:
            ratio = (bound * scale - z[j]) / rate
            basis.meter.operate(3, ratio)
            blocks.append((ratio, ZERO if bland else -abs(rate), j))
    return min(blocks, default=None)
