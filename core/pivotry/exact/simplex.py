"""The bounded simplex methods in rationals: the dual to reach feasibility, then the primal."""

from gmpy2 import mpq

from pivotry.exact.program import ONE, ZERO, Scaled
from pivotry.exact.vertex import AT_LOWER, AT_UPPER, FREE, Vertex


class CycleGuard:
    """Turns on Bland's rule from when a basis recurs until the objective moves.

    There are finitely many bases, and Bland's rule cannot cycle, so the method ends.
    """

    def __init__(self) -> None:
        self.seen: set[int] = set()
        self.bland = False

    def record(self, vertex: Vertex, moved: bool) -> None:
        if moved:
            self.seen.clear()
            self.bland = False
        key = hash(tuple(vertex.status))
        self.bland |= key in self.seen
        self.seen.add(key)

    def choose(self, candidates: dict[int, mpq]) -> int:
        """The first by Bland's rule, or else the largest."""
        return min(candidates) if self.bland else max(candidates, key=lambda j: abs(candidates[j]))


def make_feasible(vertex: Vertex) -> list[mpq] | None:
    """Pivot to a feasible basis by the dual method, or return a Farkas ray."""
    guard = CycleGuard()
    while infeasible := vertex.infeasibilities():
        leaving = guard.choose(infeasible)
        up = infeasible[leaving] > 0
        # The pivot row, signed so that it holds the rates of change of the infeasibility.
        costs = [ZERO] * len(vertex.status)
        costs[leaving] = -ONE if up else ONE
        row = vertex.reduced(costs)
        candidates = vertex.improving(row)
        _make_dual_feasible(vertex)
        gap = abs(infeasible[leaving]) * row.scale / vertex.primal().scale
        step = _dual_ratio_test(vertex, candidates, gap, guard.bland)
        if step is None:
            return _farkas_ray(vertex, row, costs)
        entering, passed = step
        moved = bool(vertex.reduced_costs().values[entering])
        for j in passed:
            vertex.flip(j, AT_UPPER if candidates[j] < 0 else AT_LOWER)
        vertex.exchange(entering, leaving, AT_LOWER if up else AT_UPPER)
        guard.record(vertex, moved)
    vertex.set_costs(vertex.program.costs)
    return None


def _farkas_ray(vertex: Vertex, row: Scaled, costs: list[mpq]) -> list[mpq]:
    n = vertex.program.n
    return [rate - cost * row.scale for rate, cost in zip(row.values[n:], costs[n:], strict=True)]


def _make_dual_feasible(vertex: Vertex) -> None:
    """Shift costs. A reduced cost is mirrored where it can be, since zeros would stall."""
    reduced = vertex.reduced_costs()
    if wrong := vertex.improving(reduced):
        costs = vertex.costs.copy()
        for j, rate in wrong.items():
            shift = rate / reduced.scale
            vertex.work.operate(2, shift)
            costs[j] -= shift if vertex.status[j] == FREE else 2 * shift
        vertex.set_costs(costs)


def _dual_ratio_test(
    vertex: Vertex, candidates: dict[int, mpq], gap: mpq, bland: bool
) -> tuple[int, list[int]] | None:
    """The variable to enter and those to flip, or None if flipping all leaves some of the gap."""
    program, reduced = vertex.program, vertex.reduced_costs().values
    breakpoints = []
    for j, rate in candidates.items():
        ratio = abs(reduced[j] / rate)
        vertex.work.operate(3, ratio)
        breakpoints.append((ratio, ZERO if bland else -abs(rate), j))
    passed: list[int] = []
    for _, _, j in sorted(breakpoints):
        lower, upper = program.lower[j], program.upper[j]
        if bland or lower is None or upper is None or vertex.status[j] == FREE:
            return j, passed
        gap -= abs(candidates[j]) * (upper - lower)
        if gap <= 0:
            return j, passed
        passed.append(j)
    return None


def make_optimal(vertex: Vertex) -> list[mpq] | None:
    """Pivot from a feasible basis to an optimal one by the primal method, or return a ray."""
    guard = CycleGuard()
    while candidates := vertex.improving(vertex.reduced_costs()):
        entering = guard.choose(candidates)
        direction = vertex.balanced({entering: ONE if candidates[entering] < 0 else -ONE}).values
        step = _primal_ratio_test(vertex, direction, guard.bland)
        if step is None:
            return direction[: vertex.program.n]
        length, _, leaving = step
        status = AT_UPPER if direction[leaving] > 0 else AT_LOWER
        if leaving == entering:
            vertex.flip(entering, status)
        else:
            vertex.exchange(entering, leaving, status)
        guard.record(vertex, bool(length))
    return None


def _primal_ratio_test(
    vertex: Vertex, direction: list[mpq], bland: bool
) -> tuple[mpq, mpq, int] | None:
    """The first bound in the way: a multiple of the step, what breaks ties, and the variable."""
    program, (z, scale) = vertex.program, vertex.primal()
    blocks = []
    for j, rate in enumerate(direction):
        if rate and (bound := (program.upper if rate > 0 else program.lower)[j]) is not None:
            ratio = (bound * scale - z[j]) / rate
            vertex.work.operate(3, ratio)
            blocks.append((ratio, ZERO if bland else -abs(rate), j))
    return min(blocks, default=None)
