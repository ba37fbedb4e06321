"""Write free MPS, spaced so that short names and numbers also make fixed MPS."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from pivotry.formats.mps_model import EXACT, EXACT_RANGE_LENGTH
from pivotry.formats.names import renamed_for_mps, unique
from pivotry.formats.numerals import is_default_zero, numeral
from pivotry.formats.twins import split_rows
from pivotry.model.arrays import INFINITE_BOUND
from pivotry.model.model import Model


def mps_lines(model: Model, warnings: list[str]) -> Iterator[str]:
    model = renamed_for_mps(model, warnings)
    lower, upper = model.row_lower, model.row_upper
    finite = np.isfinite(lower) & np.isfinite(upper)
    width = np.subtract(upper, lower, out=np.zeros(len(lower)), where=finite)
    if (beyond_ranges := (lower > upper) | (width >= INFINITE_BOUND)).any():
        model, comment = split_rows(model, beyond_ranges)
        yield f"* {comment}\n"
    rows = list(map(_row, model.row_lower.tolist(), model.row_upper.tolist()))

    yield f"NAME          {model.name}".rstrip() + "\n"
    if model.maximize:
        yield "OBJSENSE\n    MAX\n"
    yield f"ROWS\n N  {model.objective_name}\n"
    for name, (kind, _, _) in zip(model.row_names, rows, strict=True):
        yield f" {kind}  {name}\n"
    yield "COLUMNS\n"
    yield from _columns(model)

    yield "RHS\n"
    label = _set_name("RHS", [model.objective_name, *model.row_names])
    if not is_default_zero(model.constant):
        yield _record("", label, model.objective_name, numeral(-model.constant))
    for name, (_, rhs, _) in zip(model.row_names, rows, strict=True):
        if not is_default_zero(rhs):
            yield _record("", label, name, numeral(rhs))
    if any(span for _, _, span in rows):
        yield "RANGES\n"
        for name, (_, _, span) in zip(model.row_names, rows, strict=True):
            if span:
                yield _record("", label, name, span)
    for count, record in enumerate(_bounds(model)):
        yield record if count else "BOUNDS\n" + record
    yield "ENDATA\n"


def _record(kind: str, first: str, second: str, value: str = "") -> str:
    return f" {kind:2} {first:8}  {second:8}  {value:>12}".rstrip() + "\n"


def _set_name(wanted: str, names: Sequence[str]) -> str:
    """Some readers take a set that is named like a row or column for a missing set name."""
    taken = [name for name in names if name.startswith(wanted)]
    return unique([*taken, wanted], [True] * len(taken))[-1]


def _row(lower: float, upper: float) -> tuple[str, float, str]:
    """The row's type, its right-hand side, and its range if it needs one."""
    if lower == -math.inf:
        return "L", upper, ""  # also for a free row, as an N row would be dropped
    if upper == math.inf:
        return "G", lower, ""
    if lower == upper:
        return "E", lower, ""
    # From the smaller bound, the rounding of the range cannot swamp the other one.
    kind, rhs, far = ("G", lower, upper) if abs(lower) <= abs(upper) else ("L", upper, lower)
    if rhs + (far - rhs) == far:
        return kind, rhs, numeral(upper - lower)
    return kind, rhs, f"{EXACT.subtract(Decimal(upper), Decimal(lower)):.{EXACT_RANGE_LENGTH - 4}e}"


def _columns(model: Model) -> Iterator[str]:
    matrix = model.columns
    rows = [f"{name:8}" for name in model.row_names]
    start = matrix.start.tolist()
    in_marker = False
    for j, (name, cost, integer) in enumerate(
        zip(model.column_names, model.costs.tolist(), model.integer.tolist(), strict=True)
    ):
        if integer != in_marker:
            in_marker = integer
            yield _marker("INTORG" if integer else "INTEND")
        # An empty column needs an entry to exist.
        if not is_default_zero(cost) or start[j] == start[j + 1]:
            yield _record("", name, model.objective_name, numeral(cost))
        entries = slice(start[j], start[j + 1])
        head = f"    {name:8}"
        for i, value in zip(
            matrix.index[entries].tolist(), matrix.value[entries].tolist(), strict=True
        ):
            yield f"{head}  {rows[i]}  {numeral(value):>12}\n"
    if in_marker:
        yield _marker("INTEND")


def _marker(kind: str) -> str:
    return f"    MARKER    'MARKER'                 '{kind}'\n"


def _bounds(model: Model) -> Iterator[str]:
    label = _set_name("BOUND", model.column_names)
    for name, lower, upper, integer in zip(
        model.column_names,
        model.column_lower.tolist(),
        model.column_upper.tolist(),
        model.integer.tolist(),
        strict=True,
    ):
        if (lower, upper) == (-math.inf, math.inf):
            yield _record("FR", label, name)
        elif numeral(lower) == numeral(upper):
            yield _record("FX", label, name, numeral(lower))
        else:
            if lower == -math.inf:
                yield _record("MI", label, name)
            elif upper < 0 or not is_default_zero(lower):
                yield _record("LO", label, name, numeral(lower))
            if upper != math.inf:
                yield _record("UP", label, name, numeral(upper))
            elif integer:
                yield _record("PL", label, name)  # else its upper bound would be 1
