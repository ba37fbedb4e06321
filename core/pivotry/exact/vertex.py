"""A basis of the rational program, and the primal and dual solutions that it determines."""

from gmpy2 import mpq

from pivotry.exact.factors import Factors
from pivotry.exact.program import ZERO, Program, Scaled, less_product, subtract
from pivotry.model.basis import Basis, BasisStatus

BASIC, AT_LOWER, AT_UPPER, FREE = map(int, BasisStatus)


class Vertex:
    """Each basis is factorized afresh, and each solution is computed when it is first asked for.

    Updates would not pay: their numbers are as long as those of a solution, unlike the matrix's.
    """

    def __init__(self, program: Program, basis: Basis | None) -> None:
        self.program, self.work = program, program.work
        self.costs = program.costs
        self._primal: Scaled | None = None
        self._reduced_costs: Scaled | None = None
        if basis is None:
            given = [AT_LOWER] * program.n + [BASIC] * program.m
        else:
            given = basis.columns.tolist() + basis.rows.tolist()
        basic = [j for j, status in enumerate(given) if status == BASIC]
        self.factors = Factors(program, basic, regular=False)
        self.basic = sorted(self.factors.basic)
        if self.basic != basic:
            self.factors = Factors(program, self.basic, regular=True)
        self.work.spend(0.5 * len(given))
        self.status = list(map(_allowed, given, program.lower, program.upper))
        for j in self.basic:
            self.status[j] = BASIC

    def set_costs(self, costs: list[mpq]) -> None:
        if costs is not self.costs:
            self.costs, self._reduced_costs = costs, None

    def flip(self, j: int, status: int) -> None:
        self.status[j], self._primal = status, None

    def exchange(self, entering: int, leaving: int, status: int) -> None:
        """A degenerate step keeps the primal or the dual solution."""
        self.status[entering], self.status[leaving] = BASIC, status
        if self._primal and self._primal.values[leaving] != self.rest(leaving) * self._primal.scale:
            self._primal = None
        if self._reduced_costs and self._reduced_costs.values[entering]:
            self._reduced_costs = None
        self.basic[self.basic.index(leaving)] = entering
        self.work.pivots += 1
        self.factors = Factors(self.program, self.basic, regular=True)

    def rest(self, j: int) -> mpq:
        """The value of a nonbasic variable, and zero for a basic one."""
        status = self.status[j]
        bounds = self.program.lower if status == AT_LOWER else self.program.upper
        return bounds[j] if status in (AT_LOWER, AT_UPPER) else ZERO

    def can_move(self, j: int, up: bool) -> bool:
        """Whether a variable is nonbasic and has room in that direction."""
        if self.status[j] == FREE:
            return True
        away = self.status[j] == (AT_LOWER if up else AT_UPPER)
        return away and self.program.lower[j] != self.program.upper[j]

    def primal(self) -> Scaled:
        if self._primal is None:
            self.work.spend(0.3 * len(self.status))
            rests = enumerate(map(self.rest, range(len(self.status))))
            self._primal = self.balanced({j: value for j, value in rests if value})
        return self._primal

    def balanced(self, nonbasic: dict[int, mpq]) -> Scaled:
        """The z with these nonbasic values, whose basic values make it satisfy the rows."""
        rhs = [ZERO] * self.program.m
        for j, value in nonbasic.items():
            subtract(rhs, self.program.columns[j], value, self.work)
        z = self.factors.solve(rhs)
        for j, value in nonbasic.items():
            z.values[j] = value * z.scale
            self.work.operate(1, z.scale)
        return z

    def reduced_costs(self) -> Scaled:
        """Those of the rows' activities are the duals."""
        if self._reduced_costs is None:
            self._reduced_costs = self.reduced(self.costs)
        return self._reduced_costs

    def reduced(self, costs: list[mpq]) -> Scaled:
        """The rate at which `costs @ z` changes with each nonbasic variable."""
        y, scale = self.factors.solve_transposed(costs)
        n, work = self.program.n, self.work
        rates = [
            ZERO if status == BASIC else less_product(cost * scale, column, y, work)
            for status, cost, column in zip(
                self.status[:n], costs, self.program.columns, strict=False
            )
        ]
        pairs = zip(costs[n:], y, strict=True)
        return Scaled(
            rates + [cost * scale + dual if cost else dual for cost, dual in pairs], scale
        )

    def infeasibilities(self) -> dict[int, mpq]:
        """By how much basic variables must rise to reach their bounds, times the primal scale."""
        z, scale = self.primal()
        found = {}
        for j in self.basic:
            lower, upper = self.program.lower[j], self.program.upper[j]
            self.work.operate(2, scale)
            if lower is not None and z[j] < lower * scale:
                found[j] = lower * scale - z[j]
            elif upper is not None and z[j] > upper * scale:
                found[j] = upper * scale - z[j]
        return found

    def improving(self, rates: Scaled) -> dict[int, mpq]:
        """The rates of the variables that can move against them."""
        self.work.spend(0.3 * len(self.status))
        return {j: d for j, d in enumerate(rates.values) if d and self.can_move(j, d < 0)}


def _allowed(status: int, lower: mpq | None, upper: mpq | None) -> int:
    """The nonbasic status that is nearest to this one and that the bounds allow."""
    if status == AT_LOWER and lower is not None:
        return AT_LOWER
    if status == AT_UPPER and upper is not None:
        return AT_UPPER
    if status == FREE and (lower is None or lower < 0) and (upper is None or upper > 0):
        return FREE
    if lower is None:
        return FREE if upper is None else AT_UPPER
    return AT_LOWER if upper is None or abs(lower) <= abs(upper) else AT_UPPER
