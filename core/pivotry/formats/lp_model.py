"""The sections of an LP file, and what their contents mean."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from pivotry.formats.assemble import dense_row, make_infinite, names_where, select_rows
from pivotry.formats.faults import LineError, only_bounded, quote, some
from pivotry.formats.names import unique
from pivotry.model.arrays import INFINITE_BOUND, Floats
from pivotry.model.model import Model, UniqueNames

if TYPE_CHECKING:
    from pivotry.formats.digits import Roundings
    from pivotry.formats.scan import Entries

# A keyword is a name after all if a colon, a comparison or `free` follows it on its line.
KEYWORD = re.compile(
    rb"""(?:
      (?P<rows> subject[ \t]+to | such[ \t]+that | delayed[ \t]+rows
        | lazy[ \t]+constraints (?:[ \t]+[123] (?=[ \t]*\n))?  # Gurobi adds how lazy they are
      ) (?:[ \t]*:)?
    | (?P<cuts> (?:user|model)[ \t]+cuts )
    | (?P<semi_integers> semi[ \t-]+integers? ) | (?P<partial_integers> partial[ \t]+integers? )
    | (?P<general_constraints> general[ \t]+constr(?:aint)?s? | gen[ \t]*cons )
    | (?:
        (?P<minimize> min(?:imi[sz]e|imum)? ) | (?P<maximize> max(?:imi[sz]e|imum)? )
      | (?P<st> s\.t\.? | st\.? ) | (?P<bounds> bounds? )
      | (?P<integers> gen(?:erals?)? | int(?:egers?)? ) | (?P<binaries> bin(?:ary|aries)? )
      | (?P<semi> semi[ \t-]+continuous | semis? ) | (?P<sos> sos[12]? )
      | (?P<pwlobj> pwlobj ) | (?P<pwl> pwl ) | (?P<scenario> scenario ) | (?P<end> end )
      ) (?! [ \t]* (?: [:<>=] | free[ \t]*(?:[\n\\]|\Z) ) )
    ) (?= [\x01- \\] | \Z )""",
    re.IGNORECASE | re.VERBOSE,
)
UNSUPPORTED = {
    "semi": "a semi-continuous column",
    "semi_integers": "a semi-integer column",
    "partial_integers": "a partial integer column",
    "sos": "a special ordered set",
    "pwlobj": "a piecewise-linear objective",
    "pwl": "a piecewise-linear constraint",
    "scenario": "a scenario",
    "general_constraints": "a general constraint",
    "cuts": "a cut for integer programs",
}
# How Gurobi and CPLEX, and then Xpress, open the first of several objectives.
FIRST_OF_OBJECTIVES = re.compile(rb"multi-objectives|[^\s:]+:\s*priority=", re.IGNORECASE)
# A second sense, or a label with no comparison before the next label or section.
SECOND_OBJECTIVE = re.compile(
    rb"""(?:min|max)(?:imi[sz]e|imum)?\b
    | [^\s:]+ (?= [ \t]*: [^<>=:]*? (?: : | \Z | \n[ \t]*(?:subject|such|s\.?t|bounds)\b ) )""",
    re.IGNORECASE | re.VERBOSE,
)
BOUNDS = ("bound", "bounds")
# A power, a product with a column, or brackets that hold either.
PRODUCT = re.compile(rb"\^|\*\s*+(?:[^\d.+-]|\d+_)|\[[^<>=*^]*+[*^]")
# GLPK's format has no constant, so it writes the objective's as a comment.
GLPK_CONSTANT = re.compile(rb"\\\* constant term = ([+-]?\d+\.?\d*(?:e[+-]?\d+)?) \*\\")
# After END, LINDO's format goes on with bounds and integer marks.
_LINDO_STATEMENT = re.compile(
    rb"^[ \t]*(free|sub|slb|gin|int|inte|integer|qcp)[ \t]+\S+([ \t]+[\d.+-]\S*)?[ \t]*(!|$)",
    re.IGNORECASE | re.MULTILINE,
)


class LpData:
    """The contents of the file, which the compiled reader fills in. Row 0 is the objective."""

    def __init__(self, entries: Entries, roundings: Roundings) -> None:
        self.entries = entries
        self.roundings = roundings
        self.maximize = False
        self.constant = 0.0
        self.objective_name = "objective"
        self.labels: list[str] = []  # empty for a row that has none
        self.row_lower: list[float] = []
        self.row_upper: list[float] = []
        self.column_names: list[str] = []
        self.lower: dict[int, float] = {}
        self.upper: dict[int, float] = {}
        self.integers: list[int] = []
        self.binaries: list[int] = []
        self.unused: list[int] = []  # columns first seen in Bounds or in a list of integers
        self.kept_upper: list[int] = []  # columns with `x <= 4` and then `x free`
        self.bare_lines: list[int] = []  # where a row starts with its comparison
        self.has_left_constant = False  # among the terms of some row
        self.warnings: list[str] = []

    def free(self, column: int) -> None:
        """CBC writes (-inf, 4] as `x <= 4` and then `x Free`."""
        if column not in self.lower and self.upper.get(column, np.inf) < INFINITE_BOUND:
            self.kept_upper.append(column)
        else:
            self.upper[column] = np.inf
        self.lower[column] = -np.inf

    def ignore_trailer(self, trailer: bytes, line: int) -> None:
        """The text after End, which starts on `line`."""
        if match := _LINDO_STATEMENT.search(trailer):
            raise LineError(
                line + trailer.count(b"\n", 0, match.start()),
                f"found {quote(match[0].decode().strip(' !'))} after End, which is part of the "
                "model in LINDO's format; Pivotry does not read that format, so save it as MPS",
            )
        self.warnings.append(f"the text after End, from line {line}, is ignored")

    def to_model(self, name: str) -> Model:
        rows = self._row_names()
        columns = self.entries.by_columns(
            [self.objective_name, *rows], self.column_names, self.roundings.add
        )
        integer = np.zeros(len(self.column_names), np.bool_)
        integer[self.integers + self.binaries] = True
        if self.bare_lines:
            self.warnings.append(
                f"line {self.bare_lines[0]} starts with a comparison, so it is read as an empty "
                "row, and not as a second bound of the row before it"
            )
        if self.unused:
            self.warnings.append(only_bounded([self.column_names[j] for j in self.unused]))
        row_bounds = np.array(self.row_lower), np.array(self.row_upper)
        column_bounds = self._column_bounds()
        self.warnings += make_infinite("row", rows, *row_bounds)
        self.warnings += make_infinite("column", self.column_names, *column_bounds)
        return Model(
            dense_row(*columns, 0),
            select_rows(*columns, np.arange(len(rows) + 1) > 0),
            *row_bounds,
            *column_bounds,
            maximize=self.maximize,
            constant=self.constant,
            integer=integer,
            name=name,
            objective_name=self.objective_name,
            row_names=UniqueNames(rows),
            column_names=UniqueNames(self.column_names),
            warnings=self.warnings,
            _rounded=self.roundings.first,
        )

    def _row_names(self) -> list[str]:
        wanted = [label or f"c{i}" for i, label in enumerate(self.labels, 1)]
        if len(set(wanted)) == len(wanted):
            return wanted
        names = unique(wanted, map(bool, self.labels))
        pairs = zip(self.labels, names, strict=True)
        if renamed := [name for label, name in pairs if label and label != name]:
            self.warnings.append(f"rows that repeat an earlier label are named {some(renamed)}")
        return names

    def _column_bounds(self) -> tuple[Floats, Floats]:
        lower, upper = np.full((2, len(self.column_names)), np.nan)
        lower[list(self.lower)] = list(self.lower.values())
        upper[list(self.upper)] = list(self.upper.values())
        if self.kept_upper:
            self.warnings.append(
                "`free` after an upper bound keeps that bound, as CBC means it, though CPLEX and "
                f"HiGHS drop it, for {some([self.column_names[j] for j in self.kept_upper])}"
            )
        if (crossed := np.isnan(lower) & (upper < 0)).any():
            self.warnings.append(
                "a negative upper bound leaves the lower bound at 0, which no value meets, for "
                + some(names_where(self.column_names, crossed))
            )
        lower[np.isnan(lower)], upper[np.isnan(upper)] = 0.0, np.inf
        lower[self.binaries] = np.maximum(lower[self.binaries], 0.0)
        upper[self.binaries] = np.minimum(upper[self.binaries], 1.0)
        return lower, upper
