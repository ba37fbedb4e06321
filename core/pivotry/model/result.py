"""What a solve gives back."""

from __future__ import annotations

from collections.abc import Mapping
from enum import StrEnum
from functools import cached_property
from typing import Any, Literal, get_args

import attrs
import numpy as np

from pivotry.errors import ModelError
from pivotry.model.arrays import Floats, frozen
from pivotry.model.basis import Basis
from pivotry.model.check import Check
from pivotry.model.deferred import deferred
from pivotry.model.exact import Exact
from pivotry.model.kernels import product
from pivotry.model.model import Model
from pivotry.model.slacks import slacks_of

Vector = Literal["x", "duals", "reduced_costs", "ray", "activities", "slacks"]


class Status(StrEnum):
    """How a solve ended. `optimal`, `infeasible` and `unbounded` are verdicts, with a proof."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    TIME_LIMIT = "time_limit"
    ITERATION_LIMIT = "iteration_limit"
    INTERRUPTED = "interrupted"
    NUMERICAL_FAILURE = "numerical_failure"

    @property
    def is_verdict(self) -> bool:
        """Whether this status is a checked statement about the model."""
        return self in (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED)


@deferred("strategies")
@attrs.frozen(eq=False, repr=False, kw_only=True, slots=False)
class Result:
    """The outcome of a solve. Vectors are in the model's order, and None where there is none.

    `optimal` has `objective`, `x`, `duals` and `reduced_costs`. `infeasible` has a Farkas `ray`
    over the rows. `unbounded` has a feasible `x` and an improving `ray` over the columns.
    """

    model: Model
    status: Status
    objective: float | None = None
    x: Floats | None = None
    duals: Floats | None = None
    reduced_costs: Floats | None = None
    ray: Floats | None = None
    basis: Basis | None = None
    iterations: int = 0
    seconds: float = 0.0
    strategies: Mapping[str, Any] = attrs.Factory(dict)
    """The config that ran: `solve(model, **result.strategies)` runs it again."""
    stats: Mapping[str, Any] = attrs.Factory(dict)
    check: Check | None = None
    warnings: tuple[str, ...] = ()
    doubtful: bool = False
    """The verdict, or the objective to 1e-6, could not be made sure. A warning says why."""
    exact: Exact | None = None
    """The answer in fractions: on request, and where no doubles could carry the proof."""
    remainders: Mapping[str, Floats] | None = None
    """What rounding to doubles left off `x` and `duals`, where the check cannot do without."""

    # These two are worked out when first read, so that a solve does not pay for them.
    @cached_property
    def activities(self) -> Floats | None:
        """`matrix @ x`, or None if there is no `x`."""
        if self.x is None:
            return None
        return frozen(product(self.model.columns, np.array(self.x, float)))

    @cached_property
    def slacks(self) -> Floats | None:
        """Each row's distance to its nearer bound: zero if it binds, infinite if it has none."""
        if self.x is None or self.activities is None:
            return None
        return frozen(slacks_of(self.model, np.asarray(self.x), self.activities, self.duals))

    def by_name(self, vector: Vector = "x") -> dict[str, float] | None:
        """One of the vectors, keyed by the names of its rows or columns."""
        if vector not in get_args(Vector):
            raise ModelError(f"no vector {vector!r}: choose from {', '.join(get_args(Vector))}")
        values: Floats | None = getattr(self, vector)
        if values is None:
            return None
        is_farkas = vector == "ray" and self.status == Status.INFEASIBLE
        by_row = is_farkas or vector in ("duals", "activities", "slacks")
        names = self.model.row_names if by_row else self.model.column_names
        return dict(zip(names, values.tolist(), strict=True))

    # These two methods alone reach up to a higher layer, and only when they are called.
    def to_pandas(self, ranging: Any = None) -> tuple[Any, Any]:
        """Two DataFrames, of the columns and of the rows, indexed by name. This needs pandas.

        With `ranging`, which is what `pivotry.ranging` returned, they hold the ranges too.
        """
        from pivotry.report.tables import tables

        columns, rows = tables(self, ranging)
        return columns.to_pandas(), rows.to_pandas()

    def _repr_html_(self) -> str:
        from pivotry.report.notebook import notebook_html

        return notebook_html(self)

    def __repr__(self) -> str:
        objective = "" if self.objective is None else f", objective {self.objective:.12g}"
        return f"<Result: {self.status}{objective}, {self.iterations} iterations>"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a solve. `result` has the status `interrupted` and the basis reached.

    During `explain`, `result` is the one being explained, and `explanation` the conflict so far.
    """

    explanation: Any = None

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
