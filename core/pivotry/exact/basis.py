"""A basis of the rational program, and the primal and dual solutions that it determines."""

from __future__ import annotations

import cython
from cython.cimports.pivotry.exact.meter import Meter
from cython.cimports.pivotry.exact.vectors import less_product, multiply, subtract
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER, BASIC, FREE
from gmpy2 import mpq

from pivotry.errors import ModelError
from pivotry.exact.factors import BlockFactors
from pivotry.exact.program import Program
from pivotry.exact.vectors import ZERO, Line, Scaled
from pivotry.model.basis import Basis


class RationalBasis:
    """Each basis is factorized afresh, and each solution is computed when it is first asked for.

    Updates would not pay: their numbers are as long as those of a solution, unlike the matrix's.
    """

    def __init__(self, program: Program, start: Basis | None) -> None:
        self.program, self.meter = program, program.meter
        self.costs = program.costs
        self._primal: Scaled | None = None
        self._reduced_costs: Scaled | None = None
        if start is None:
            given = [AT_LOWER] * program.n + [BASIC] * program.m
        elif (len(start.rows), len(start.columns)) != (program.m, program.n):
            raise ModelError("the basis does not have the model's shape")
        else:
            given = start.columns.tolist() + start.rows.tolist()
        basic = [j for j, status in enumerate(given) if status == BASIC]
        self.factors = BlockFactors(program, basic, regular=False)
        self.basic = sorted(self.factors.basic)
        if self.basic != basic:
            self.factors = BlockFactors(program, self.basic, regular=True)
        self.meter.spend(0.1 * len(given))
        lower, upper = program.lower, program.upper
        self.status = [_allowed(given[j], lower[j], upper[j]) for j in range(len(given))]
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
        bound = (self.program.lower if status == AT_LOWER else self.program.upper)[leaving]
        if self._primal and self._primal.values[leaving] != bound * self._primal.scale:
            self._primal = None
        if self._reduced_costs and self._reduced_costs.values[entering]:
            self._reduced_costs = None
        self.basic[self.basic.index(leaving)] = entering
        self.meter.pivots += 1
        self.factors = BlockFactors(self.program, self.basic, regular=True, earlier=self.factors)

    def primal(self) -> Scaled:
        if self._primal is None:
            self.meter.spend(0.05 * len(self.status))
            lower, upper = self.program.lower, self.program.upper
            nonbasic = {}
            status: cython.int
            for j, status in enumerate(self.status):
                if bound := lower[j] if status == AT_LOWER else status == AT_UPPER and upper[j]:
                    nonbasic[j] = bound
            self._primal = self.balanced(nonbasic)
        return self._primal

    def balanced(self, nonbasic: dict[int, mpq]) -> Scaled:
        """The z with these nonbasic values, whose basic values make it satisfy the rows."""
        rhs = [ZERO] * self.program.m
        for j, value in nonbasic.items():
            subtract(rhs, self.program.columns[j], value, self.meter)
        z = self.factors.solve(rhs)
        for j, value in nonbasic.items():
            z.values[j] = value * z.scale
            self.meter.operate(1, z.scale)
        return z

    def reduced_costs(self) -> Scaled:
        """Those of the rows' activities are the duals."""
        if self._reduced_costs is None:
            self._reduced_costs = self.reduced(self.costs)
        return self._reduced_costs

    def reduced(self, costs: list[mpq]) -> Scaled:
        """The rate at which `costs @ z` changes with each nonbasic variable."""
        y, scale = self.factors.solve_transposed(costs)
        columns: list[Line] = self.program.columns
        meter: Meter = self.meter
        rates = multiply(costs, scale, meter).copy()
        status: cython.int
        for j, status in enumerate(cython.cast(list, self.status)):
            rates[j] = ZERO if status == BASIC else less_product(rates[j], columns[j], y, meter)
        return Scaled(rates, scale)

    def infeasibilities(self) -> dict[int, mpq]:
        """By how much basic variables must rise to reach their bounds, times the primal scale."""
        z, scale = self.primal()
        meter: Meter = self.meter
        lowers, uppers = self.program.lower, self.program.upper
        found = {}
        for j in self.basic:
            meter.operate(1, scale)
            value, lower, upper = z[j], lowers[j], uppers[j]
            if lower is not None and value < (lower and lower * scale):
                found[j] = lower * scale - value
            elif upper is not None and value > (upper and upper * scale):
                found[j] = upper * scale - value
        return found

    def improving(self, rates: list[mpq]) -> dict[int, mpq]:
        """The rates of the nonbasic variables that have room to move against them."""
        self.meter.spend(0.1 * len(rates))
        lower, upper = self.program.lower, self.program.upper
        found = {}
        status: cython.int
        for j, status in enumerate(cython.cast(list, self.status)):
            if rate := rates[j]:
                away = status == (AT_LOWER if rate < ZERO else AT_UPPER)
                if status == FREE or (away and lower[j] != upper[j]):
                    found[j] = rate
        return found


@cython.cfunc
def _allowed(status: cython.int, lower: mpq, upper: mpq) -> cython.int:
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
