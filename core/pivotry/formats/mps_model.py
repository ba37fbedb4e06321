"""What the records of an MPS file mean: the objective, row ranges and default bounds."""

from __future__ import annotations

import re
from decimal import Context, Decimal
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pivotry.errors import FormatError
from pivotry.formats.assemble import dense_row, make_infinite, names_where, select_rows
from pivotry.formats.faults import LineError, only_bounded, quote, some, unexpected, unsupported
from pivotry.model.arrays import INFINITE_BOUND, Floats
from pivotry.model.model import Model, UniqueNames

if TYPE_CHECKING:
    from pivotry.formats.digits import Roundings
    from pivotry.formats.scan import Entries, Names

SENSES = {
    word + ending: word == "MAX" for word in ("MAX", "MIN") for ending in ("", "IMIZE", "IMISE")
}
UNSUPPORTED = {
    "QUADOBJ": "a quadratic objective",
    "QMATRIX": "a quadratic objective",
    "QUADS": "a quadratic objective",
    "QSECTION": "a quadratic section",
    "QCMATRIX": "a quadratic constraint",
    "CSECTION": "a conic constraint",
    "SOS": "a special ordered set",
    "SETS": "a special ordered set",
    "INDICATORS": "an indicator constraint",
    "GENCONS": "a general constraint",
    "PWLOBJ": "a piecewise-linear objective",
    "PWLNAM": "a piecewise-linear constraint",
    "PWLCON": "a piecewise-linear constraint",
    "MODELCUTS": "a cut for integer programs",
    "USERCUTS": "a cut for integer programs",
    "SCENARIOS": "a scenario",
}
UNSUPPORTED_BOUNDS = {
    "SC": "a semi-continuous bound",
    "SI": "a semi-integer bound",
    "PI": "a partial integer bound",
}

# Some pairs of bounds are no double apart. A range written with this many characters, which is
# more than any double needs, is added to the right-hand side before it is rounded.
EXACT_RANGE_LENGTH = 25
EXACT = Context(prec=60, traps=[])
# Our writer's long range. It is the distance between two doubles, so reading it loses nothing.
WRITTEN_RANGE = re.compile(rf"\d\.\d{{{EXACT_RANGE_LENGTH - 4}}}e[+-]\d+")

_GLPK = re.compile(rb"^\* Non-zeros: .*\n\* Format: +(Free|Fixed) MPS", re.MULTILINE)


def unsupported_section(line: int, keyword: str, text: bytes, position: int) -> LineError:
    """The error also names the sections of that kind from `position` on, to save a second try."""
    with_records = re.compile(rf"\n({'|'.join(UNSUPPORTED)})\b.*\n[ \t]+\S".encode(), re.IGNORECASE)
    later = (word.decode().upper() for word in with_records.findall(text, position - 1))
    first, *others = dict.fromkeys(UNSUPPORTED[word] for word in (keyword, *later))
    also = f"; the file also has {' and '.join(others)}" if others else ""
    return LineError(line, unsupported(line, keyword, first).message + also)


def _is_by_pulp_4(text: bytes) -> bool:
    """Only its exponents tell it from earlier versions: `e0` and `e-1` for `e+00` and `e-01`."""
    number = re.search(rb"\.\d{12}e(?:[+]|-0|(\d|-\d\s))", text)
    return number is not None and number[1] is not None


class MpsData:
    """The contents of the file, which the compiled reader fills in. NaN is a value not given."""

    def __init__(self, entries: Entries, roundings: Roundings) -> None:
        self.entries = entries
        self.roundings = roundings
        self.name = ""
        self.sections: set[str] = set()
        self.maximize: bool | None = None
        self.commented_maximize = False
        self.objective: tuple[str, int] | None = None  # from OBJNAME, with its line
        self.sets: dict[str, Names] = {}
        self.infinite_rhs: dict[int, int] = {}  # row to line
        self.long_ranges: dict[int, str] = {}
        self.warnings: list[str] = []

    def set_name(self, text: str) -> None:
        # Clp flags free form after the name.
        self.name = text.removesuffix("  FREE").rstrip()

    def declare(
        self, rows: list[str], types: NDArray[Any], columns: list[str], marked: NDArray[np.bool_]
    ) -> None:
        self.row_names, self.types, self.column_names, self.marked = rows, types, columns, marked
        self.rhs, self.ranges = np.full(len(rows), np.nan), np.full(len(rows), np.nan)
        self.lower, self.upper = np.full(len(columns), np.nan), np.full(len(columns), np.nan)
        self.integer = marked.astype(np.int8)
        self.declared = len(columns)

    def add_column(self, name: str) -> None:
        """One that is only in BOUNDS. The arrays double when they are full, and so may move."""
        size = len(self.column_names)
        if size == len(self.lower):
            room = (0, size + 1)
            self.marked, self.integer = np.pad(self.marked, room), np.pad(self.integer, room)
            self.lower = np.pad(self.lower, room, constant_values=np.nan)
            self.upper = np.pad(self.upper, room, constant_values=np.nan)
        self.column_names.append(name)

    def to_model(self, text: bytes, header: bytes) -> Model:
        if "ROWS" not in self.sections:
            raise FormatError("found no ROWS section, which an MPS file must have")
        objective = self._objective_row()
        kept, size = self.types != b"N", len(self.column_names)
        columns = self.entries.by_columns(self.row_names, self.column_names, None)
        row_lower, row_upper = self._row_bounds()
        column_lower, column_upper = self._column_bounds()
        row_lower, row_upper = row_lower[kept], row_upper[kept]
        rows = UniqueNames(compress(self.row_names, kept.tolist()))
        self.warnings += make_infinite("row", rows, row_lower, row_upper)
        self.warnings += make_infinite("column", self.column_names, column_lower, column_upper)
        if undeclared := self.column_names[self.declared :]:
            self.warnings.append(only_bounded(undeclared))
        for section, sets in self.sets.items():
            first, *others = sets.strings() or [""]
            if others:
                self.warnings.append(
                    f"{section} has several sets: {quote(first) if first else 'the unnamed one'} "
                    f"is used, and not {some(others)}"
                )
        costs, constant = self._as_meant(
            dense_row(*columns, objective), self._constant(objective), text, header
        )
        return Model(
            costs,
            select_rows(*columns, kept),
            row_lower,
            row_upper,
            column_lower[:size],
            column_upper[:size],
            maximize=bool(self.maximize),
            constant=constant,
            integer=self.integer[:size],
            name=self.name,
            objective_name=self.row_names[objective] if objective >= 0 else "objective",
            row_names=rows,
            column_names=UniqueNames(self.column_names),
            warnings=self.warnings,
            _rounded=self.roundings.first,
        )

    def _as_meant(
        self, costs: Floats, constant: float, text: bytes, header: bytes
    ) -> tuple[Floats, float]:
        """The objective with the sense and the signs that the file's writer means."""
        by_lp_solve = b"<meta creator='lp_solve" in header
        was_maximum = by_lp_solve and b"<meta origsense='MAX'>" in header
        if self.maximize is None and self.commented_maximize:
            self.maximize = True
            if _is_by_pulp_4(text):
                costs, constant = 0.0 - costs, 0.0 - constant
                note = "PuLP 4 wrote the costs negated, so their signs are restored"
            else:
                note = "other solvers ignore it"
            self.warnings.append(f"maximizing, as the *SENSE:Maximize comment says; {note}")
        elif self.maximize is None and was_maximum:
            self.maximize, costs = True, 0.0 - costs
            self.warnings.append(
                "maximizing, as the origsense='MAX' comment says; lp_solve wrote the costs "
                "negated, so their signs are restored"
            )
        elif constant and not was_maximum and (by_lp_solve or _GLPK.search(header)):
            constant = -constant
            self.warnings.append(
                f"the objective's constant is read as {constant:.15g}, as "
                f"{'lp_solve' if by_lp_solve else 'GLPK'} wrote this file and means it so; "
                f"most solvers read {-constant:.15g}"
            )
        return costs, constant

    def _objective_row(self) -> int:
        """Its index, or -1 if the file has none."""
        free_rows: list[int] = np.flatnonzero(self.types == b"N").tolist()
        if self.objective is None:
            return free_rows[0] if free_rows else -1
        name, line = self.objective
        for row in free_rows:
            if self.row_names[row] == name:
                return row
        raise unexpected(line, name, "the name of an N row after OBJNAME")

    def _constant(self, objective: int) -> float:
        if objective in self.infinite_rhs:
            line = self.infinite_rhs[objective]
            raise unexpected(line, str(self.rhs[objective]), "a finite objective constant")
        return 0.0 if objective < 0 or np.isnan(self.rhs[objective]) else -self.rhs[objective]

    def _row_bounds(self) -> tuple[Floats, Floats]:
        """Huge numbers stay as they are, for `make_infinite` to warn of."""
        rhs = np.where(np.isnan(self.rhs), 0.0, self.rhs)
        less, greater, equal = (self.types == kind for kind in (b"L", b"G", b"E"))
        ranged = ~np.isnan(self.ranges)
        if not ranged.any():
            return np.where(less, -np.inf, rhs), np.where(greater, np.inf, rhs)
        down = ranged & (less | (equal & (self.ranges < 0)))
        up = ranged & (greater | (equal & (self.ranges > 0)))

        step = np.where(down, -1.0, 1.0) * np.abs(self.ranges)
        far = np.where(np.abs(step) < INFINITE_BOUND, rhs, step)
        finite = (down | up) & (np.abs(far) < INFINITE_BOUND)
        short = finite.copy()
        short[list(self.long_ranges)] = False
        terms = rhs[short].tolist(), step[short].tolist()
        far[short] = list(map(self.roundings.add, *terms, names_where(self.row_names, short)))
        for row, text in self.long_ranges.items():
            if finite[row] and step[row] != 0:
                width = EXACT.create_decimal(text.lower().replace("d", "e")).copy_abs()
                far[row] = float(
                    (EXACT.subtract if down[row] else EXACT.add)(Decimal(rhs[row]), width)
                )
        lower = np.where(down, far, np.where(less, -np.inf, rhs))
        upper = np.where(up, far, np.where(greater, np.inf, rhs))
        return lower, upper

    def _column_bounds(self) -> tuple[Floats, Floats]:
        no_lower, no_upper = np.isnan(self.lower), np.isnan(self.upper)
        freed = no_lower & (self.upper < 0)
        if freed.any():
            self.warnings.append(
                "a negative upper bound with no lower bound makes the lower bound -inf for "
                + some(names_where(self.column_names, freed))
            )
        lower = np.where(no_lower, np.where(freed, -np.inf, 0.0), self.lower)
        upper = np.where(no_upper, np.where(self.marked & no_lower, 1.0, np.inf), self.upper)
        return lower, upper
