"""Bases in the MPS basis format.

A file lists how its basis differs from the one of all rows, with columns at their lower bounds.
`XL` and `XU` make a column basic in place of a row, whose activity goes to its lower or upper
bound. `LL` and `UL` put a column at a bound.
"""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from pivotry.errors import ModelError, require_type
from pivotry.formats.faults import FilePath, LineError, quote, reading, unexpected
from pivotry.formats.foreign import BASIS_SIGNS, with_advice
from pivotry.formats.names import renamed_for_mps
from pivotry.formats.output import write_text
from pivotry.formats.source import read_bytes
from pivotry.formats.text import to_utf8
from pivotry.model.arrays import Flags, Floats
from pivotry.model.basis import Basis, BasisStatus
from pivotry.model.model import Model

_PLACES = {"L": BasisStatus.AT_LOWER, "U": BasisStatus.AT_UPPER}
# Clp fills the row field of a column's record, where a value follows it.
_NO_ROW = "_dummy_"
# In decimal, or in the twelve characters of its IEEE format.
_VALUE = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eEdD][+-]?\d+)?|[0-9a-zA-Z*+]{12}")
_RECORD = "XL or XU with a column and a row, or LL or UL with a column"


def write_basis(basis: Basis, model: Model, path: FilePath) -> None:
    """Write a basis of `model`, with the names that `write` gives it in an MPS file."""
    require_type(basis, Basis)
    require_type(model, Model)
    if (len(basis.rows), len(basis.columns)) != model.shape:
        raise ModelError(f"{basis!r} does not have the shape of {model!r}")
    entering = np.flatnonzero(basis.columns == BasisStatus.BASIC).tolist()
    leaving = np.flatnonzero(basis.rows != BasisStatus.BASIC).tolist()
    if len(entering) != len(leaving):
        basic = model.shape[0] + len(entering) - len(leaving)
        raise ModelError(f"the basis has {basic} basic variables, but {model.shape[0]} rows")
    written = renamed_for_mps(model, [])
    rows, columns = written.row_names, written.column_names
    lines = [f"NAME          {written.name or 'BASIS'}\n"]
    for j, i in zip(entering, leaving, strict=True):
        kind = "XU" if basis.rows[i] == BasisStatus.AT_UPPER else "XL"
        lines.append(f" {kind} {columns[j]:8}  {rows[i]}\n")
    # Clp passes over a record with a single name.
    at_upper = np.flatnonzero(basis.columns == BasisStatus.AT_UPPER).tolist()
    lines += (f" UL {columns[j]:8}  {_NO_ROW}\n" for j in at_upper)
    write_text(path, [*lines, "ENDATA\n"])


def read_basis(path: FilePath, model: Model) -> Basis:
    """Read a basis of `model`. A name that the model lacks is an error."""
    require_type(model, Model)
    with reading(path):
        text = to_utf8(read_bytes(path))
        try:
            return _parse(text.decode(), model)
        except LineError as error:
            raise with_advice(error, text, BASIS_SIGNS) from None


def _parse(text: str, model: Model) -> Basis:
    written = renamed_for_mps(model, [])
    rows = _Side("row", model.row_names, written.row_names, BasisStatus.BASIC)
    columns = _Side("column", model.column_names, written.column_names, BasisStatus.AT_LOWER)
    for number, line in _records(text):
        kind = line.split()[0].upper()
        if kind in ("XL", "XU"):
            column, row = _names(number, line, [columns, rows])
            columns.place(number, column, BasisStatus.BASIC)
            rows.place(number, row, _PLACES[kind[1]])
        elif kind in ("LL", "UL"):
            columns.place(number, _names(number, line, [columns])[0], _PLACES[kind[0]])
        else:
            raise unexpected(number, line.strip(), _RECORD)
    return Basis(
        _at_finite_bounds(columns.status, model.column_lower, model.column_upper),
        _at_finite_bounds(rows.status, model.row_lower, model.row_upper),
    )


class _Side:
    """The rows or the columns, found by their own names or by those in the model's MPS file."""

    def __init__(
        self, what: str, names: Sequence[str], aliases: Sequence[str], default: BasisStatus
    ) -> None:
        self.what = what
        self.index = {name: k for group in (aliases, names) for k, name in enumerate(group)}
        self.status = np.full(len(names), default, np.int8)
        self.lines: dict[int, int] = {}

    def place(self, line: int, name: str, status: BasisStatus) -> None:
        if name not in self.index:
            raise LineError(
                line,
                f"found {self.what} {quote(name)}, which the model does not have; "
                "the basis may belong to another model",
            )
        first = self.lines.setdefault(self.index[name], line)
        if first != line:
            raise LineError(line, f"found {self.what} {quote(name)} again, after line {first}")
        self.status[self.index[name]] = status


def _records(text: str) -> Iterator[tuple[int, str]]:
    number = 1
    for number, line in enumerate(text.rstrip().split("\n"), 1):
        first = line.split(None, 1)[0].upper() if line.strip() else "*"
        if first == "ENDATA":
            return
        if first != "NAME" and not first.startswith("*"):
            yield number, line
    raise unexpected(number, "", "ENDATA; the file may be cut short")


def _names(number: int, line: str, sides: list[_Side]) -> list[str]:
    """A record's names: its words, or its fixed fields if those hold names with spaces."""
    count = len(sides)
    fixed = [line[4:13].strip(), line[14:23].strip()][:count]
    words = line.split()[1:]
    if (
        not (line[3:4] + line[13:14] + line[23:24]).strip()
        and all(name in side.index for name, side in zip(fixed, sides, strict=True))
        and (count == 2 or line[14:23].strip() in ("", _NO_ROW))
    ):
        return fixed
    # Clp may add the variable's value.
    extra = [word for word in words[count:] if word != _NO_ROW]
    if len(words) < count or len(extra) > 1 or not all(map(_VALUE.fullmatch, extra)):
        raise unexpected(number, line.strip(), _RECORD)
    return words[:count]


def _at_finite_bounds(status: Flags, lower: Floats, upper: Floats) -> Flags:
    """The format cannot say "free", and leaves a column with no lower bound at that bound."""
    has_lower, has_upper = np.isfinite(lower), np.isfinite(upper)
    return np.select(
        [status == BasisStatus.BASIC, has_lower & has_upper, has_lower, has_upper],
        [status, status, BasisStatus.AT_LOWER, BasisStatus.AT_UPPER],
        BasisStatus.FREE,
    ).astype(np.int8)
