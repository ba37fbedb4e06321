"""The current basis and its basic solution, which both methods share.

With B the basic columns and N the others, `x` solves `B x = -N value`, `y` solves `y B = cost` on
the basic variables, and `reduced = cost - y A`. Refinement solves again for what is left of either.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.pivotry.basis.factored import FactoredBasis
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import Arena
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER, BASIC, FREE
from cython.cimports.pivotry.simplex.scaled import ScaledProblem
from cython.cimports.pivotry.simplex.tolerances import (
    CORRECTION_DROP,
    MAX_REFINEMENTS,
    NEGLIGIBLE_RESIDUAL,
    NOISE_MARGIN,
    SMALL_RESIDUAL,
)


class State:
    """The costs and bounds are working copies of the problem's, which the methods perturb and
    shift. Positions in the basis are renumbered at each factorization.
    """

    def __init__(self, problem: ScaledProblem, lu: FactoredBasis) -> None:
        self.arena = Arena()
        self.problem = problem
        self.lu = lu
        self.rows = problem.rows
        self.variables = problem.variables
        self.cost = self.arena.doubles(self.variables)
        self.lower = self.arena.doubles(self.variables)
        self.upper = self.arena.doubles(self.variables)
        self.span = self.arena.doubles(self.variables)
        self.value = self.arena.doubles(self.variables)
        self.reduced = self.arena.doubles(self.variables)
        self.status = self.arena.flags(self.variables)
        self.move = self.arena.flags(self.variables)
        self.free_count = 0
        self.basic = lu.basic
        self.x = self.arena.doubles(self.rows)
        self.x_lower = self.arena.doubles(self.rows)
        self.x_upper = self.arena.doubles(self.rows)
        self.y = self.arena.doubles(self.rows)
        self.primal_work = SparseVector(self.rows)
        self.dual_work = SparseVector(self.rows)
        self.set_tolerances(0.0, 0.0)
        self.seed = 0

    def set_tolerances(self, primal: cython.double, dual: cython.double) -> cython.void:
        self.primal_tolerance = self.least_primal_tolerance = primal
        self.dual_tolerance = self.least_dual_tolerance = dual

    def use_true_costs(self) -> cython.void:
        memcpy(self.cost, self.problem.cost, self.variables * cython.sizeof(cython.double))

    def use_true_bounds(self) -> cython.void:
        memcpy(self.lower, self.problem.lower, self.variables * cython.sizeof(cython.double))
        memcpy(self.upper, self.problem.upper, self.variables * cython.sizeof(cython.double))
        self.bounds_changed()

    def bounds_changed(self) -> cython.void:
        """Put the nonbasic variables on their working bounds. `x` is then out of date."""
        for j in range(self.variables):
            self.span[j] = self.upper[j] - self.lower[j]
            self.place(j, self.status[j])
        self.gather_bounds()

    def place(self, variable: cython.int, status: cython.int) -> cython.void:
        """Give a variable this status, or the nearest one that its bounds allow."""
        lower, upper = self.lower[variable], self.upper[variable]
        value = 0.0
        move = 0
        if status == BASIC:
            pass
        elif lower > -INFINITY and (status != AT_UPPER or upper == INFINITY):
            status, value, move = AT_LOWER, lower, 1 if lower < upper else 0
        elif upper < INFINITY:
            status, value, move = AT_UPPER, upper, -1 if lower < upper else 0
        else:
            status = FREE
        self.free_count += (status == FREE) - (self.status[variable] == FREE)
        self.status[variable] = status
        self.value[variable] = value
        self.move[variable] = move

    def reconcile(self) -> cython.void:
        """Make the statuses agree with `basic`, after a repair or an interruption."""
        for j in range(self.variables):
            if self.status[j] == BASIC:
                self.place(j, AT_LOWER if fabs(self.lower[j]) <= fabs(self.upper[j]) else AT_UPPER)
        for k in range(self.rows):
            self.place(self.basic[k], BASIC)

    def factorize(self) -> cython.int:
        """Return how many columns were replaced by slacks. Unless none, the values are stale."""
        dependent = self.lu.factorize()
        if dependent:
            self.reconcile()
        # The bounds are gathered afresh, so their array is free to hold the old x meanwhile.
        old, position_at = self.x_lower, self.lu.position_at
        memcpy(old, self.x, self.rows * cython.sizeof(cython.double))
        for k in range(self.rows):
            self.x[k] = old[position_at[k]]
        self.gather_bounds()
        return dependent

    def gather_bounds(self) -> cython.void:
        for k in range(self.rows):
            self.x_lower[k] = self.lower[self.basic[k]]
            self.x_upper[k] = self.upper[self.basic[k]]

    def primal_residuals(self, with_basics: cython.bint) -> cython.double:
        """Set `primal_work` to minus the matrix times the values. With the basic ones, that is the
        residual, and its largest entry is returned.
        """
        start, end = self.problem.matrix.start, self.problem.matrix.end
        index, entries = self.problem.matrix.index, self.problem.matrix.value
        self.primal_work.clear()
        sums, rank, value = self.primal_work.value, self.lu.rank, self.value
        for j in range(self.variables):
            amount = value[j]
            if amount != 0.0:
                for entry in range(start[j], end[j]):
                    sums[rank[index[entry]]] -= amount * entries[entry]
        largest = 0.0
        if with_basics:
            for k in range(self.rows):
                amount = self.x[k]
                for entry in range(start[self.basic[k]], end[self.basic[k]]):
                    sums[rank[index[entry]]] -= amount * entries[entry]
        self.primal_work.reindex()
        if with_basics:
            for k in range(self.rows):
                largest = max(largest, fabs(sums[k]))
        return largest

    def compute_primal(self) -> cython.int:
        self.primal_residuals(False)
        self.lu.ftran(self.primal_work, False)
        memcpy(self.x, self.primal_work.value, self.rows * cython.sizeof(cython.double))
        return 0

    def refine_primal(self) -> cython.double:
        """Iterative refinement. Returns the largest change to `x`.

        If the steps do not die out, the last one is noise, and the tolerance must allow for it.
        """
        change = last = 0.0
        self.primal_tolerance = self.least_primal_tolerance
        for _ in range(MAX_REFINEMENTS):
            residual = self.primal_residuals(True)
            if residual <= NEGLIGIBLE_RESIDUAL:
                return change
            tiny = self.primal_work.tiny
            self.primal_work.tiny = min(tiny, CORRECTION_DROP * residual)
            self.lu.ftran(self.primal_work, False)
            self.primal_work.tiny = tiny
            last = 0.0
            for k in range(self.rows):
                self.x[k] += self.primal_work.value[k]
                last = max(last, fabs(self.primal_work.value[k]))
            change = max(change, last)
            if residual <= SMALL_RESIDUAL:
                return change
        self.primal_tolerance = max(self.primal_tolerance, NOISE_MARGIN * last)
        return change

    def compute_duals(self, refine: cython.bint) -> cython.int:
        self.solve_duals(self.cost, -1, refine)
        start, end = self.problem.matrix.start, self.problem.matrix.end
        index, entries, y = self.problem.matrix.index, self.problem.matrix.value, self.y
        columns = self.problem.columns
        if self.dual_work.count == 0 and not refine:
            memcpy(self.reduced, self.cost, columns * cython.sizeof(cython.double))
        else:
            for j in range(columns):
                total = self.cost[j]
                for entry in range(start[j], end[j]):
                    total -= y[index[entry]] * entries[entry]
                self.reduced[j] = total
        for i in range(self.rows):
            self.reduced[columns + i] = self.cost[columns + i] - y[i]
        noise = 0.0  # The reduced costs of the basic variables would be zero without it.
        for k in range(self.rows):
            noise = max(noise, fabs(self.reduced[self.basic[k]]))
            self.reduced[self.basic[k]] = 0.0
        self.dual_tolerance = max(self.least_dual_tolerance, NOISE_MARGIN * noise)
        return 0

    def solve_duals(
        self, cost: cython.p_double, unit: cython.int, refine: cython.bint
    ) -> cython.int:
        """Solve y B = the basic entries of `cost`, or if that is NULL, unit vector `unit`."""
        start, end = self.problem.matrix.start, self.problem.matrix.end
        index, entries, y = self.problem.matrix.index, self.problem.matrix.value, self.y
        memset(y, 0, self.rows * cython.sizeof(cython.double))
        tiny = self.dual_work.tiny
        for step in range(2 if refine else 1):
            residual = 0.0
            for k in range(self.rows):
                variable = self.basic[k]
                total = cost[variable] if cost != cython.NULL else (1.0 if k == unit else 0.0)
                if step:
                    for entry in range(start[variable], end[variable]):
                        total -= y[index[entry]] * entries[entry]
                self.dual_work.value[k] = total
                residual = max(residual, fabs(total))
            self.dual_work.reindex()
            if step and residual <= NEGLIGIBLE_RESIDUAL and cost != cython.NULL:
                break
            self.dual_work.tiny = min(tiny, CORRECTION_DROP * residual)
            self.lu.btran(self.dual_work, -1)
            self.dual_work.tiny = tiny
            for k in range(self.dual_work.count):
                rank = self.dual_work.index[k]
                y[self.lu.row_at[rank]] += self.dual_work.value[rank]
        return 0

    def primal_infeasibility(self) -> cython.double:
        """The largest violation of a working bound."""
        worst = 0.0
        for k in range(self.rows):
            worst = max(worst, self.x_lower[k] - self.x[k], self.x[k] - self.x_upper[k])
        return worst

    def dual_infeasibility(self) -> cython.double:
        """The largest reduced cost of the wrong sign."""
        worst = 0.0
        for j in range(self.variables):
            worst = max(worst, -self.move[j] * self.reduced[j])
        if self.free_count:
            for j in range(self.variables):
                if self.status[j] == FREE:
                    worst = max(worst, fabs(self.reduced[j]))
        return worst
