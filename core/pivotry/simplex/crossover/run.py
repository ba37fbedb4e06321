"""The order of a crossover: partition, first basis, dual pushes, primal pushes.

The partition makes the point complementary, and so optimal for slightly other costs and bounds. The
pushes keep it so, and each removes one superbasic variable. They end at a basis that is optimal for
that nearby problem, and the simplex method goes on from there. The point is never computed afresh
from a basis on the way, since an ill-conditioned one would magnify the partition's changes.

N. Megiddo, "On finding primal- and dual-optimal bases", ORSA Journal on Computing 3 (1991), 63-65.
R. E. Bixby and M. J. Saltzman, "Recovering an optimal LP basis from an interior point solution",
Operations Research Letters 15 (1994), 169-178.
E. D. Andersen and Y. Ye, "Combining interior-point and pivoting algorithms for linear programming",
Management Science 42 (1996), 1719-1731.
L. Schork and J. Gondzio, "Implementation of an interior point method with basis preconditioning",
Mathematical Programming Computation 12 (2020), 603-635.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.pivotry.basis.reasons import NEW_BASIS
from cython.cimports.pivotry.memory import copy_doubles, doubles_of
from cython.cimports.pivotry.model.codes import BASIC
from cython.cimports.pivotry.simplex.crossover.dual_push import push_dual
from cython.cimports.pivotry.simplex.crossover.primal_push import push_primal
from cython.cimports.pivotry.simplex.crossover.pushing import Pushing
from cython.cimports.pivotry.simplex.crossover.selection import select_basis
from cython.cimports.pivotry.simplex.methods import CROSSOVER
from cython.cimports.pivotry.simplex.pivoting import Pivoting
from cython.cimports.pivotry.simplex.scaled import ScaledProblem
from cython.cimports.pivotry.simplex.stages import CROSSED, CROSSING, GUESSED
from cython.cimports.pivotry.simplex.state import State

from pivotry.model.arrays import Floats
from pivotry.model.point import Point
from pivotry.simplex.crossover.partition import Partition, dual_error, partition, primal_error

# Beyond this a value or a dual says nothing more, and products could overflow.
LARGEST_VALUE = 1e15
# Up to this relative error, a point's basis is best cleaned up warm. From a rougher one, the
# simplex method does better with a perturbation, a phase 1 and exact weights.
SMALL_ERROR = 1e-4
# The pushes end after this many troubles with the factors, and one more for each so many pivots.
MAX_TROUBLES = cython.declare(cython.int, 100)
PIVOTS_PER_TROUBLE = cython.declare(cython.int, 20)


@cython.cclass
class Crossover:
    """From one point to a basis. Whatever stops it leaves a valid basis behind."""

    pivoting: Pivoting
    state: State
    pushing: Pushing
    partition: Any  # None once the first basis has been made from it
    # The next variable for a dual push, and counted on from those, for a primal push.
    cursor: cython.longlong
    trusted: cython.bint
    nearly_optimal = cython.declare(cython.bint, visibility="readonly")

    def __init__(self, pivoting: Pivoting, point: Point) -> None:
        self.pivoting = pivoting
        self.state = pivoting.state
        self.pushing = Pushing(pivoting)
        problem: ScaledProblem = self.state.problem
        costs = copy_doubles(problem.cost, problem.variables)
        lower = copy_doubles(problem.lower, problem.variables)
        upper = copy_doubles(problem.upper, problem.variables)
        values = _with_slacks(problem, np.clip(point.x, -LARGEST_VALUE, LARGEST_VALUE))
        duals = point.duals
        duals = None if duals is None else np.clip(duals, -LARGEST_VALUE, LARGEST_VALUE)
        reduced = None if duals is None else _reduced_costs(problem, duals)
        self.partition = partition(values, reduced, lower, upper)
        self.trusted = primal_error(values, lower, upper) <= SMALL_ERROR
        if reduced is not None and dual_error(values, reduced, costs, lower, upper) > SMALL_ERROR:
            self.trusted = False
        self.nearly_optimal = self.trusted and reduced is not None

    def run(self) -> int:
        """Go on to a pause or to the end, and return the engine's stage."""
        work = self.pivoting.counters.work()
        self.pivoting.phase, self.pivoting.counters.crossed = CROSSOVER, True
        try:
            if self.partition is not None:
                guess, self.partition = self.partition, None
                self.begin(guess)
            with cython.nogil:
                stage = self.push()
        finally:
            self.pivoting.counters.crossover_work += self.pivoting.counters.work() - work
        if stage != CROSSING:
            self.pivoting.forgive()
        return stage

    def begin(self, guess: Partition) -> None:
        self.state.use_true_costs()
        self.state.use_true_bounds()
        select_basis(self.state, guess.candidates)
        values, reduced = doubles_of(guess.values), doubles_of(guess.reduced)
        for j in range(self.state.variables):
            self.pushing.rest(j, values[j])
            self.state.reduced[j] = reduced[j]
        for k in range(self.state.rows):
            self.state.place(self.state.basic[k], BASIC)
            self.state.x[k] = values[self.state.basic[k]]
        with cython.nogil:
            self.pushing.factorize(NEW_BASIS)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def push(self) -> cython.int:
        """Dual pushes come first, as they bring in candidates that the basis had no room for."""
        variables: cython.longlong = self.state.variables
        while self.cursor < 2 * variables:
            dual: cython.bint = self.cursor < variables
            j: cython.int = self.cursor if dual else self.cursor - variables
            priced: cython.bint = self.state.status[j] == BASIC and self.state.reduced[j] != 0.0
            if priced if dual else self.pushing.is_superbasic(j):
                if self.is_troubled():
                    return GUESSED
                if self.pivoting.must_pause():
                    return CROSSING
                if dual:
                    push_dual(self.pushing, j)
                    self.pivoting.counters.dual_pushes += 1
                else:
                    push_primal(self.pushing, j)
                    self.pivoting.counters.primal_pushes += 1
            self.cursor += 1
        # A perturbation would undo a good point's work, and exact weights cost more than is left.
        return CROSSED if self.trusted else GUESSED

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_troubled(self) -> cython.bint:
        troubles = self.pivoting.watchdog.troubles + self.pivoting.retry.setbacks
        pivots = self.pivoting.counters.by_phase[CROSSOVER]
        return troubles > MAX_TROUBLES + pivots // PIVOTS_PER_TROUBLE


@cython.cfunc
def _with_slacks(problem: ScaledProblem, x: Floats) -> Floats:
    by_variable = np.append(x, np.zeros(problem.rows))
    values, index, entries = doubles_of(by_variable), problem.matrix.index, problem.matrix.value
    for j in range(problem.columns):
        for entry in range(problem.matrix.start[j], problem.matrix.end[j]):
            values[problem.columns + index[entry]] -= values[j] * entries[entry]
    return by_variable


@cython.cfunc
def _reduced_costs(problem: ScaledProblem, duals: Floats) -> Floats:
    by_variable = copy_doubles(problem.cost, problem.variables)
    reduced, y = doubles_of(by_variable), doubles_of(duals)
    index, entries = problem.matrix.index, problem.matrix.value
    for j in range(problem.variables):
        for entry in range(problem.matrix.start[j], problem.matrix.end[j]):
            reduced[j] -= y[index[entry]] * entries[entry]
    return by_variable
