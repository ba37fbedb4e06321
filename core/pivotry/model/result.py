"""What a solve gives back."""

from __future__ import annotations

from collections.abc import Mapping
from enum import StrEnum
from typing import Any, Literal

import attrs

from pivotry.errors import ModelError
from pivotry.model.arrays import Floats
from pivotry.model.basis import Basis
from pivotry.model.check import Check
from pivotry.model.exact import Exact
from pivotry.model.model import Model


class Status(StrEnum):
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

    def by_name(
        self, vector: Literal["x", "duals", "reduced_costs", "ray"] = "x"
    ) -> dict[str, float] | None:
        """One of the vectors, keyed by the names of its rows or columns."""
        if vector not in ("x", "duals", "reduced_costs", "ray"):
            raise ModelError(f"no vector {vector!r}: choose x, duals, reduced_costs or ray")
        values: Floats | None = getattr(self, vector)
        if values is None:
            return None
        by_row = vector == "duals" or (vector == "ray" and self.status == Status.INFEASIBLE)
        names = self.model.row_names if by_row else self.model.column_names
        return dict(zip(names, values.tolist(), strict=True))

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
