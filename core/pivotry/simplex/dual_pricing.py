"""The dual method's merits: each position's squared infeasibility over its weight."""

from __future__ import annotations

import cython
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.simplex.pricer import Pricer

# Above this density, a loop over all positions is faster, since it vectorizes.
DENSE = cython.declare(cython.double, 0.4)


class DualPricer(Pricer):
    """Moving `x` is done here too, in the loop that computes the merits which it changes."""

    def price_all(self) -> cython.void:
        x, lower, upper = self.x, self.x_lower, self.x_upper
        merit, weight, tolerance = self.merit, self.weight, self.state.primal_tolerance
        for k in range(self.rows):
            merit[k] = _merit(x[k], lower[k], upper[k], weight[k], tolerance)
        self.shortlist.forget()

    def price(self, position: cython.int) -> cython.void:
        self.merit[position] = _merit(
            self.x[position],
            self.x_lower[position],
            self.x_upper[position],
            self.weight[position],
            self.state.primal_tolerance,
        )
        self.shortlist.admit_one(position)

    def confirm(self, position: cython.int) -> cython.int:
        """Show the rule the chosen row of the inverse. False means: choose again."""
        self.lu.monitor.running = cython.cast(cython.p_void, self.rule)
        stands = self.rule.c_confirm(self, position)
        self.lu.monitor.running = cython.NULL
        # Each retraction should put one weight right, so more than that would never end.
        if stands or self.retractions > self.rows:
            self.retractions = 0
            return True
        self.retractions += 1
        self.price(position)
        return False

    def move(self, column: SparseVector, step: cython.double) -> cython.void:
        """Take `step * column` from `x`."""
        x, lower, upper = self.x, self.x_lower, self.x_upper
        merit, weight, tolerance = self.merit, self.weight, self.state.primal_tolerance
        index, value = column.index, column.value
        if column.count > DENSE * self.rows:
            for k in range(self.rows):
                x[k] -= step * value[k]
            self.price_all()
            return
        for entry in range(column.count):
            k = index[entry]
            x[k] = new_x = x[k] - step * value[k]
            merit[k] = _merit(new_x, lower[k], upper[k], weight[k], tolerance)
        self.shortlist.admit(index, column.count)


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
