"""A result as one CSV table. Fields are only ever added at the right, so old readers go on."""

import csv
import io
import math
from collections.abc import Iterator, Sequence
from typing import Any

from pivotry.analysis.ranging import Ranging
from pivotry.formats.faults import FilePath
from pivotry.formats.output import write_text
from pivotry.model.result import Result
from pivotry.report.tables import tables

# A spreadsheet runs a cell that starts with one of these, and shows it as text after a quote.
_FORMULA_STARTS = ("=", "+", "-", "@", "'")
_FIELDS = ("value", "dual", "ray", "lower", "upper", "slack", "cost")
_RANGE_FIELDS = ("rhs", "range_lower", "range_upper")
# Columns and rows share the table, and so some fields.
_SHARED = {
    "activity": "value",
    "reduced_cost": "dual",
    "cost_lower": "range_lower",
    "cost_upper": "range_upper",
    "rhs_lower": "range_lower",
    "rhs_upper": "range_upper",
}


def write_csv(result: Result, path: FilePath, ranging: Ranging | None = None) -> None:
    table = io.StringIO()
    csv.writer(table).writerows(_lines(result, ranging))
    # Without the mark, Excel reads UTF-8 as a legacy code page.
    write_text(path, ["" if table.getvalue().isascii() else "\ufeff", table.getvalue()])


def _lines(result: Result, ranging: Ranging | None) -> Iterator[Sequence[Any]]:
    fields = _FIELDS if ranging is None else _FIELDS + _RANGE_FIELDS
    headings = (*fields, "range") if ranging is not None and ranging.doubtful else fields
    blanks = [None] * len(headings)
    yield "kind", "name", *headings
    yield "status", result.status.value, *blanks
    yield "objective", _as_text(result.model.objective_name), _cell(result.objective), *blanks[1:]
    for warning in (*result.warnings, *(ranging.warnings if ranging else ())):
        yield "warning", _as_text(warning), *blanks
    for table in tables(result, ranging):
        vectors = {_SHARED.get(key, key): vector.tolist() for key, vector in table.fields.items()}
        cells = [map(_cell, vectors.get(key, [None] * len(table.names))) for key in fields]
        grades = [table.grades] if table.grades else []
        for name, *values in zip(table.names, *cells, *grades, strict=True):
            yield table.kind, _as_text(name), *values


def _cell(value: float | None) -> float | None:
    """No limit is a blank, as a spreadsheet would take `-inf` for a formula."""
    return value + 0.0 if value is not None and math.isfinite(value) else None


def _as_text(name: str) -> str:
    return "'" + name if name.lstrip().startswith(_FORMULA_STARTS) else name
