"""The engine's side of pricing: it keeps the merits, calls the rule and checks its answers."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.pivotry.basis.factored import FactoredBasis
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import Arena, doubles_of
from cython.cimports.pivotry.simplex.outcomes import PAUSED
from cython.cimports.pivotry.simplex.pivoting import Pivoting
from cython.cimports.pivotry.simplex.rules import as_index, in_python
from cython.cimports.pivotry.simplex.shortlist import Shortlist
from cython.cimports.pivotry.simplex.state import State
from cython.cimports.pivotry.simplex.tolerances import GREATEST_WEIGHT, LEAST_WEIGHT
from cython.cimports.pivotry.strategy.candidates import Candidates
from cython.cimports.pivotry.strategy.pricing import Pricing

from pivotry.strategy.registry import fault

# While a rule starts, the clock and Ctrl-C are looked at after so many of its solves.
POLL_SOLVES = cython.declare(cython.int, 256)


class Pricer(Candidates):
    """Each method's subclass computes the merits. An item is a candidate if it has any, whatever
    its weight, so no rule can make a basis look optimal.
    """

    def __init__(self, pivoting: Pivoting, rule: Pricing, dual: cython.bint) -> None:
        state: State = pivoting.state
        self.arena = Arena()
        self.pivoting, self.state = pivoting, state
        self.lu: FactoredBasis = state.lu
        self.dual = dual
        self.rows, self.variable_count = state.rows, state.variables
        self.size = state.rows if dual else state.variables
        self.shortlist = Shortlist(self.size)
        self.lines, self.rank, self.row_at = state.problem.matrix, self.lu.rank, self.lu.row_at
        self.variable_at, self.status = state.basic, state.status
        self.reduced, self.span = state.reduced, state.span
        self.x, self.x_lower, self.x_upper = state.x, state.x_lower, state.x_upper
        self.alpha, self.rho, self.tau = pivoting.column, pivoting.rho, SparseVector(state.rows)
        self.row_value, self.row_index = pivoting.row.value, pivoting.row.index
        self.merit = self.shortlist.merit
        self.weight = self.arena.doubles(self.size)
        self.reference = self.arena.flags(state.variables)
        self.position = self.entering = self.leaving = self.kept = -1
        self.solves = self.retractions = 0
        self.use(rule)

    def use(self, rule: Pricing) -> cython.int:
        self.rule = rule
        self.python_start: Any = in_python(rule, Pricing, "start")
        self.python_choose: Any = in_python(rule, Pricing, "choose")
        self.python_update: Any = in_python(rule, Pricing, "update")
        self.wants_tau = False
        if (self.python_start or self.python_choose or self.python_update) and not self.owners:
            self.owners = self.arena, self.state.arena, self.lu.arena, self.shortlist.arena
            self.kept_row = self.arena.doubles(self.variable_count)
            self.kept_column = self.arena.doubles(self.rows)
            self.infeasibility = self.arena.doubles(self.size)
        self.forget()
        return 0

    def forget(self) -> cython.void:
        """The basis has changed behind the rule's back."""
        for item in range(self.size):
            self.weight[item] = 1.0
        self.started = False

    def start(self, cold: cython.bint) -> cython.int:
        """Call with valid factors and fresh values, and then `price_all`."""
        self.kept = -1
        if self.started:
            return 0
        self.cold = cold
        self.position = self.entering = self.leaving = -1
        self.lu.monitor.running = cython.cast(cython.p_void, self.rule)
        if self.kept_row != cython.NULL:
            memset(self.kept_row, 0, self.variable_count * cython.sizeof(cython.double))
            memset(self.kept_column, 0, self.rows * cython.sizeof(cython.double))
            self.price_all()
        if self.python_start is None:
            self.rule.c_start(self)
        else:
            with cython.gil:
                self.take_weights(self.python_start(self), "start")
        self.lu.monitor.running = cython.NULL
        self.started, self.reweighed = True, False
        return 0

    def choose(self) -> cython.int:
        """The item to leave or enter, or -1 if there is no candidate."""
        item: cython.int
        if self.kept >= 0:
            item, self.kept = self.kept, -1
            return item
        if self.reweighed:
            self.reweighed = False
            self.price_all()
        self.best = self.shortlist.best()
        if self.best < 0:
            return -1
        self.pivoting.counters.choices += 1
        self.lu.monitor.running = cython.cast(cython.p_void, self.rule)
        if self.python_choose is None:
            item = self.rule.c_choose(self)
        else:
            with cython.gil:
                item = as_index(self.rule, self.python_choose(self), self.size)
        self.lu.monitor.running = cython.NULL
        if 0 <= item < self.size and self.merit[item] > 0.0:
            return item
        self.pivoting.counters.overruled_choices += 1
        return self.best

    def put_back(self, item: cython.int) -> cython.int:
        """Pause with this as the next choice, so that the rule never notices."""
        self.kept = item
        return PAUSED

    def update(self, position: cython.int, entering: cython.int) -> cython.int:
        """Call before the basis changes, and before the pivot row is spent."""
        self.position, self.entering, self.leaving = position, entering, self.variable_at[position]
        self.pivot = self.alpha.value[position]
        self.row_count = -1 if self.pivoting.row.dense else self.pivoting.row.count
        touched = self.alpha.count if self.dual else self.row_count
        self.pivoting.counters.pricing_work += touched if touched >= 0 else self.size
        if self.kept_row != cython.NULL:
            size = cython.sizeof(cython.double)
            memcpy(self.kept_row, self.row_value, self.variable_count * size)
            memcpy(self.kept_column, self.alpha.value, self.rows * size)
        self.lu.monitor.running = cython.cast(cython.p_void, self.rule)
        if self.python_update is None:
            self.rule.c_update(self)
        else:
            with cython.gil:
                self.updating = True
                try:
                    self.take_weights(self.python_update(self), "update")
                finally:
                    self.updating = False
        self.lu.monitor.running = cython.NULL
        return 0

    def take_weights(self, weights: Any, method: str) -> cython.int:
        if weights is None:
            return 0
        try:
            array = np.asarray(weights, np.float64, order="C")
        except (TypeError, ValueError) as error:
            raise fault(self.rule, f"gave no weights from {method}: {error}") from None
        if array.shape != (self.size,):
            shapes = f"of shape {array.shape} from {method}, for {self.size} items"
            raise fault(self.rule, f"gave weights {shapes}")
        given = doubles_of(array)
        for item in range(self.size):
            if not given[item] >= 0.0:
                raise fault(self.rule, f"gave the weight {given[item]} from {method}")
            self.weight[item] = min(max(given[item], LEAST_WEIGHT), GREATEST_WEIGHT)
        self.reweighed = True
        return 0

    def set_aside(self, item: cython.int) -> cython.void:
        """Pass over an item until its infeasibility changes, or all are priced again."""
        self.merit[item] = 0.0

    def price_all(self) -> cython.void:
        """Compute every merit."""

    def follow_factorization(self) -> cython.void:
        """Carry what is kept by position to the new positions. `price_all` must come next."""
        if self.dual:
            _renumber(self, self.weight)
        if self.kept_column != cython.NULL and self.position >= 0:
            _renumber(self, self.kept_column)
            for k in range(self.rows):
                if self.variable_at[k] == self.entering:
                    self.position = k

    def c_solve(self, vector: SparseVector, transposed: cython.bint) -> cython.int:
        """The solves of a start are counted apart, or they would bring a factorization."""
        caller, self.lu.monitor.running = self.lu.monitor.running, cython.NULL
        factors_work, updater_work = self.lu.factors.work, self.lu.updater.work
        if transposed:
            self.lu.btran(vector, -1)
        else:
            self.lu.ftran(vector, False)
        if not self.started:
            self.pivoting.counters.pricing_work += (
                self.lu.solve_work() - factors_work - updater_work
            )
            self.lu.factors.work, self.lu.updater.work = factors_work, updater_work
            self.solves += 1
            if self.solves % POLL_SOLVES == 0:
                self.lu.monitor.poll()
        self.lu.monitor.running = caller
        return 0

    def c_dot(self, vector: SparseVector, variable: cython.int) -> cython.double:
        self.pivoting.counters.pricing_work += self.lines.end[variable] - self.lines.start[variable]
        return Candidates.c_dot(self, vector, variable)

    def require_turn(self) -> cython.int:
        if self.lu.monitor.running != cython.cast(cython.p_void, self.rule) or not self.lu.valid:
            Candidates.require_turn(self)
        return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _renumber(pricer: Pricer, by_position: cython.p_double) -> cython.void:
    old, position_at = pricer.merit, pricer.lu.position_at
    memcpy(old, by_position, pricer.rows * cython.sizeof(cython.double))
    for k in range(pricer.rows):
        by_position[k] = old[position_at[k]]
