"""A basis in a user's hands: its point, its prices, its tableau, and pivots by hand.

With n columns, variable j is column j, and n + i is the activity of row i.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from pivotry.driver.run import Run
from pivotry.errors import ModelError
from pivotry.model.arrays import Flags, Floats, frozen
from pivotry.model.basis import Basis, BasisStatus
from pivotry.model.stand_ins import stand_in
from pivotry.simplex import tableau

BASIC, AT_LOWER, AT_UPPER, FREE = BasisStatus
_SIDES = {"lower": AT_LOWER, "upper": AT_UPPER}


class Tableau:
    """Takes over a run's engine, or starts one. A basis that is none is repaired.

    `status` is by variable, and rests each nonbasic one on a bound that it has.
    """

    def __init__(self, run: Run, basis: Basis) -> None:
        run.monitor.start(None)  # The time limit is for solves.
        if not run.has_engine:
            run.restart(run.problem, basis)
        self.model = model = run.model
        self.engine = run.engine
        self.tolerance = run.config.primal_tolerance
        self.lower = np.concatenate((model.column_lower, model.row_lower))
        self.upper = np.concatenate((model.column_upper, model.row_upper))
        self._adopt(np.concatenate((basis.columns, basis.rows)))

    @cached_property
    def basis(self) -> Basis:
        columns = self.model.shape[1]
        return Basis._trusted(self.status[:columns].copy(), self.status[columns:].copy())

    @cached_property
    def values(self) -> Floats:
        resting = np.where(self.status == AT_UPPER, self.upper, self.lower)
        resting[self.status == FREE] = 0.0
        return frozen(tableau.values(self.engine, resting))

    @cached_property
    def prices(self) -> Floats:
        return tableau.prices(self.engine, self.model.costs)

    def row(self, variable: int) -> Floats:
        if self.status[variable] != BASIC:
            raise ModelError(f"{self._describe(variable)} is not basic, so it has no tableau row")
        unit = self._unit_vector(variable)
        return unit - tableau.reduced_costs(self.engine, unit)

    def column(self, variable: int) -> Floats:
        if self.status[variable] == BASIC:
            raise ModelError(f"{self._describe(variable)} is basic, so it has no tableau column")
        return tableau.values(self.engine, self._unit_vector(variable))

    def pivot(self, entering: int, leaving: int, bound: str | None) -> None:
        """`bound` is where the leaving variable is to rest, or None for the natural place."""
        if self.status[entering] == BASIC:
            raise ModelError(f"{self._describe(entering)} cannot enter: it is basic already")
        flips = entering == leaving
        if self.status[leaving] != BASIC and not (flips and bound is not None):
            hint = "; to move it to its other bound, name that bound" if flips else ""
            raise ModelError(f"{self._describe(leaving)} cannot leave: it is not basic{hint}")
        side = self._natural(entering, leaving) if bound is None else self._side(leaving, bound)
        status = self.status.copy()
        status[entering], status[leaving] = BASIC, side
        if flips or tableau.exchange(self.engine, entering, leaving, side):
            self._adopt(status)
            return
        before = self.status
        self._adopt(before)
        if not np.array_equal(self.status, before):
            fault = "the basis was itself singular within rounding error, and has been repaired"
        elif size := abs(self.column(entering)[leaving]):
            fault = f"the pivot of {size:.3g} would leave the basis singular within rounding error"
        else:
            fault = "the pivot is zero, so the basis would be singular"
        raise ModelError(
            f"{self._describe(entering)} cannot replace {self._describe(leaving)}: {fault}"
        )

    def _adopt(self, status: Flags) -> None:
        self.status = self._on_bounds(tableau.adopt(self.engine, status))
        for name in ("basis", "values", "prices"):
            vars(self).pop(name, None)

    def _on_bounds(self, status: Flags) -> Flags:
        """As the engine places them, except that far bounds do not hold a free variable."""
        has_lower, has_upper = self.lower > -np.inf, self.upper < np.inf
        placed = np.where(has_upper & ((status == AT_UPPER) | ~has_lower), AT_UPPER, AT_LOWER)
        loose = (status == FREE) & (np.minimum(-self.lower, self.upper) >= stand_in(1.0))
        placed[loose | ~(has_lower | has_upper)] = FREE
        placed[status == BASIC] = BASIC
        return placed.astype(np.int8)

    def _side(self, leaving: int, bound: str) -> BasisStatus:
        if not isinstance(bound, str) or bound not in _SIDES:
            raise ModelError(f"bound must be 'lower' or 'upper', but is {bound!r}")
        if np.isinf((self.lower if bound == "lower" else self.upper)[leaving]):
            raise ModelError(f"{self._describe(leaving)} has no {bound} bound to rest at")
        return _SIDES[bound]

    def _natural(self, entering: int, leaving: int) -> BasisStatus:
        """Where the dual method would leave an infeasible variable, and the primal any other."""
        lower, upper = self.lower[leaving], self.upper[leaving]
        if lower == -np.inf or upper == np.inf:
            return AT_LOWER if lower > -np.inf else AT_UPPER if upper < np.inf else FREE
        value = self.values[leaving]
        slack = self.tolerance * max(1.0, abs(value))
        if lower - slack <= value <= upper + slack:
            rate = self._direction(entering) * self.column(entering)[leaving]
            if rate:
                return AT_UPPER if rate > 0.0 else AT_LOWER
        return AT_UPPER if upper - value < value - lower else AT_LOWER

    def _direction(self, entering: int) -> float:
        """Off its bound, or for a free variable the way that improves. Zero if there is none."""
        if self.status[entering] == FREE:
            return float(np.sign(self.prices[entering])) * (1.0 if self.model.maximize else -1.0)
        if self.lower[entering] == self.upper[entering]:
            return 0.0
        return 1.0 if self.status[entering] == AT_LOWER else -1.0

    def _unit_vector(self, variable: int) -> Floats:
        unit = np.zeros(len(self.status))
        unit[variable] = 1.0
        return unit

    def _describe(self, variable: int) -> str:
        if (row := variable - self.model.shape[1]) >= 0:
            return f"row {self.model.row_name(row)!r}"
        return f"column {self.model.column_name(variable)!r}"
