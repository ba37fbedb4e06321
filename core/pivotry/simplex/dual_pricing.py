"""The dual method's choice of the leaving variable: steepest edge.

The weight of position k is the squared norm of its row of the inverse, `w[k] = |e_k B^-1|^2`. Its
merit is its squared infeasibility over its weight, and the greatest merit leaves. A pivot at
position r, with the entering column `alpha = B^-1 a_q` and `tau = B^-1 (e_r B^-1)^T`, makes

    w[k] += (alpha[k] / alpha[r])^2 * w[r] - 2 * (alpha[k] / alpha[r]) * tau[k]    for k != r
    w[r] /= alpha[r]^2

J. J. Forrest and D. Goldfarb, "Steepest-edge simplex algorithms for linear programming",
Mathematical Programming 57 (1992), 341-374.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.string import memcpy
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import Arena
from cython.cimports.pivotry.simplex.shortlist import Shortlist
from cython.cimports.pivotry.simplex.state import State
from cython.cimports.pivotry.simplex.tolerances import MIN_EXACT_WEIGHT, MIN_WEIGHT, TRUSTED_SHARE

# Above this density, a loop over all positions is faster, since it vectorizes.
DENSE = cython.declare(cython.double, 0.4)
# Computing all weights looks at the clock and for Ctrl-C after so many solves.
POLL_SOLVES = cython.declare(cython.int, 256)


class DualSteepestEdge:
    """Moving `x` is done here too, since each move changes a merit."""

    def __init__(self, state: State) -> None:
        self.arena = Arena()
        self.state = state
        self.shortlist = Shortlist(state.rows)
        self.weight = self.arena.doubles(state.rows)
        self.tau = SparseVector(state.rows)
        self.reset_weights()

    def reset_weights(self) -> cython.void:
        """Exact for a slack basis. Otherwise each is put right when its position is chosen."""
        for k in range(self.state.rows):
            self.weight[k] = 1.0

    def compute_weights(self) -> cython.int:
        for k in range(self.state.rows):
            if (k + 1) % POLL_SOLVES == 0:
                self.state.lu.monitor.poll()
            self.tau.set_unit(k)
            self.state.lu.solve_aside(self.tau, True)
            self.weight[k] = max(self.tau.squared_norm(), MIN_WEIGHT)
        return 0

    def follow_factorization(self) -> cython.void:
        """Carry the weights to the new positions. `price_all` must come next."""
        old, position_at = self.shortlist.merit, self.state.lu.position_at
        memcpy(old, self.weight, self.state.rows * cython.sizeof(cython.double))
        for k in range(self.state.rows):
            self.weight[k] = old[position_at[k]]

    def price_all(self) -> cython.void:
        x, lower, upper = self.state.x, self.state.x_lower, self.state.x_upper
        merit, weight, tolerance = self.shortlist.merit, self.weight, self.state.primal_tolerance
        for k in range(self.state.rows):
            merit[k] = _merit(x[k], lower[k], upper[k], weight[k], tolerance)
        self.shortlist.forget()

    def price(self, position: cython.int) -> cython.void:
        self.shortlist.merit[position] = _merit(
            self.state.x[position],
            self.state.x_lower[position],
            self.state.x_upper[position],
            self.weight[position],
            self.state.primal_tolerance,
        )
        self.shortlist.admit_one(position)

    def choose(self) -> cython.int:
        """The position to leave, or -1 if the basis is feasible."""
        return self.shortlist.best()

    def confirm(self, position: cython.int, rho: SparseVector) -> cython.bint:
        """Take the exact weight from the row of the inverse. False means: choose again."""
        assumed = self.weight[position]
        self.weight[position] = max(rho.squared_norm(), MIN_EXACT_WEIGHT)
        if not assumed < TRUSTED_SHARE * self.weight[position]:
            return True
        self.price(position)
        return False

    def set_aside(self, position: cython.int) -> cython.void:
        """Pass over a position until its value changes, or all are priced again."""
        self.shortlist.merit[position] = 0.0

    def subtract(self, change: SparseVector) -> cython.void:
        x, lower, upper = self.state.x, self.state.x_lower, self.state.x_upper
        merit, weight, tolerance = self.shortlist.merit, self.weight, self.state.primal_tolerance
        index, value = change.index, change.value
        if change.count > DENSE * self.state.rows:
            for k in range(self.state.rows):
                x[k] -= value[k]
            self.price_all()
            return
        for entry in range(change.count):
            k = index[entry]
            x[k] -= value[k]
            merit[k] = _merit(x[k], lower[k], upper[k], weight[k], tolerance)
        self.shortlist.admit(index, change.count)

    def advance(
        self, position: cython.int, column: SparseVector, step: cython.double
    ) -> cython.void:
        """Move `x` by a step against the entering column, and update the weights for the pivot.

        `tau` must hold the `ftran` of the leaving row of the inverse.
        """
        x, lower, upper = self.state.x, self.state.x_lower, self.state.x_upper
        merit, weight, tolerance = self.shortlist.merit, self.weight, self.state.primal_tolerance
        index, value, tau = column.index, column.value, self.tau.value
        pivot_weight = weight[position] / (value[position] * value[position])
        cross, least = -2.0 / value[position], MIN_WEIGHT
        if column.count > DENSE * self.state.rows:
            for k in range(self.state.rows):
                x[k] -= step * value[k]
                weight[k] = _updated(weight[k], value[k], pivot_weight, cross * tau[k], least)
            self.price_all()
        else:
            for entry in range(column.count):
                k = index[entry]
                new_x = x[k] - step * value[k]
                new_weight = _updated(weight[k], value[k], pivot_weight, cross * tau[k], least)
                x[k], weight[k] = new_x, new_weight
                merit[k] = _merit(new_x, lower[k], upper[k], new_weight, tolerance)
            self.shortlist.admit(index, column.count)
        weight[position] = max(pivot_weight, MIN_WEIGHT)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _updated(
    weight: cython.double,
    alpha: cython.double,
    pivot_weight: cython.double,
    cross: cython.double,
    least: cython.double,
) -> cython.double:
    weight += alpha * (alpha * pivot_weight + cross)
    return weight if weight > least else least


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _merit(
    x: cython.double,
    lower: cython.double,
    upper: cython.double,
    weight: cython.double,
    tolerance: cython.double,
) -> cython.double:
    excess = max(lower - x, x - upper)
    excess = excess if excess > tolerance else 0.0
    return excess * excess / weight
