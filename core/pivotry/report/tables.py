"""A result as two tables, of its columns and of its rows. Every way of showing it starts here."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pivotry.analysis.ranging import Ranging
from pivotry.errors import ModelError
from pivotry.model.arrays import Floats
from pivotry.model.model import Model
from pivotry.model.result import Result

HEADINGS = {
    "value": "Value",
    "activity": "Activity",
    "lower": "Lower",
    "upper": "Upper",
    "slack": "Slack",
    "reduced_cost": "Reduced cost",
    "dual": "Shadow price",
    "ray": "Ray",
    "cost": "Cost",
    "cost_lower": "Cost from",
    "cost_upper": "Cost to",
    "rhs": "Right side",
    "rhs_lower": "Right side from",
    "rhs_upper": "Right side to",
}
# The heading of a table's `grades`.
GRADE = "Range"


class ResultTable(NamedTuple):
    kind: str
    """`column` or `row`."""
    names: Sequence[str]
    fields: dict[str, Floats]
    """The vectors that the result has, under keys of `HEADINGS`."""
    notable: NDArray[np.intp]
    """The places of the lines that a reader looks for first."""
    trait: str
    """What sets those apart, such as `binding`."""
    ranked_by: str
    """The field whose magnitude says which of them matter most."""
    grades: Sequence[str] = ()
    """If any range of the result is doubtful: `sure` or `doubtful` for each line."""

    def foremost(self, most: int) -> NDArray[np.intp]:
        """The notable lines in the model's order, or if there are too many, the largest first."""
        if len(self.notable) <= most:
            return self.notable
        sizes = np.abs(self.fields[self.ranked_by][self.notable])
        return self.notable[np.argsort(-sizes, kind="stable")[:most]]

    def tidied(self) -> ResultTable:
        """For reading: a binding row's activity is its bound, and not 4e-14 beside it."""
        if "slack" not in self.fields:
            return self
        activity, lower, upper = (self.fields[key] for key in ("activity", "lower", "upper"))
        nearer = np.where(activity - lower <= upper - activity, lower, upper)
        tidy = np.where(self.fields["slack"] == 0, nearer, activity)
        return self._replace(fields=self.fields | {"activity": tidy})

    def to_pandas(self) -> Any:
        try:
            import pandas
        except ImportError as error:
            raise ImportError("to_pandas needs pandas: pip install pandas") from error
        index = pandas.Index(self.names, name=self.kind, dtype=str)
        grades = {"range": list(self.grades)} if self.grades else {}
        return pandas.DataFrame({**self.fields, **grades}, index=index, copy=True)


def tables(result: Result, ranging: Ranging | None = None) -> tuple[ResultTable, ResultTable]:
    """The table of the columns, and that of the rows."""
    model = result.model
    rays = (None, result.ray) if result.status == "infeasible" else (result.ray, None)
    columns = {
        "value": result.x,
        "lower": model.column_lower,
        "upper": model.column_upper,
        "reduced_cost": result.reduced_costs,
        "ray": rays[0],
        "cost": model.costs,
    }
    rows = {
        "activity": result.activities,
        "lower": model.row_lower,
        "upper": model.row_upper,
        "slack": result.slacks,
        "dual": result.duals,
        "ray": rays[1],
    }
    if ranging is not None:
        require_ranges(ranging, model)
        columns |= {"cost_lower": ranging.cost_lower, "cost_upper": ranging.cost_upper}
        rows |= {"rhs": ranging.rhs, "rhs_lower": ranging.rhs_lower, "rhs_upper": ranging.rhs_upper}
    first = _table("column", model.column_names, columns)
    second = _table("row", model.row_names, rows)
    if ranging is not None and ranging.doubtful:
        return _graded(first, ranging.cost_doubtful), _graded(second, ranging.rhs_doubtful)
    return first, second


def _graded(table: ResultTable, doubtful: NDArray[np.bool_]) -> ResultTable:
    return table._replace(grades=np.where(doubtful, "doubtful", "sure").tolist())


def require_ranges(ranging: Ranging, model: Model) -> None:
    if not hasattr(ranging, "cost_lower"):
        raise ModelError(f"ranging must be what pivotry.ranging returns, not {ranging!r}")
    if ranging.model is not model and ranging.model != model:
        raise ModelError("the ranging belongs to another model than the result")


def _table(kind: str, names: Sequence[str], vectors: dict[str, Floats | None]) -> ResultTable:
    fields = {key: vector + 0.0 for key, vector in vectors.items() if vector is not None}
    table = partial(ResultTable, kind, names, fields)
    if "ray" in fields:
        return table(np.flatnonzero(fields["ray"]), "in the ray", "ray")
    if "reduced_cost" in fields and "value" in fields:
        return table(np.flatnonzero(fields["value"]), "not zero", "value")
    if "dual" in fields and "slack" in fields:
        return table(np.flatnonzero(fields["slack"] == 0), "binding", "dual")
    return table(np.arange(0), "", "")
