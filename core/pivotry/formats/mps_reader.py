"""Read the sections of an MPS file. docs/formats.md has the rules."""

from __future__ import annotations

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, isfinite
from cython.cimports.pivotry.formats.mps_records import Records
from cython.cimports.pivotry.formats.scan import Entries, Names
from cython.cimports.pivotry.memory import doubles_of, flags_of

from pivotry.formats import mps_records
from pivotry.formats.faults import SEVERAL_OBJECTIVES, LineError, quote, unexpected, unsupported
from pivotry.formats.mps_model import (
    EXACT_RANGE_LENGTH,
    SENSES,
    UNSUPPORTED,
    UNSUPPORTED_BOUNDS,
    WRITTEN_RANGE,
    MpsData,
    unsupported_section,
)
from pivotry.model.model import Model

HEAD = cython.declare(cython.int, 0)
ROWS = cython.declare(cython.int, 1)
COLUMNS = cython.declare(cython.int, 2)
RHS = cython.declare(cython.int, 3)
RANGES = cython.declare(cython.int, 4)
BOUNDS = cython.declare(cython.int, 5)
OTHER = cython.declare(cython.int, 6)

# A bound type is its two letters as one number.
UP = cython.declare(cython.int, int.from_bytes(b"UP"))
LO = cython.declare(cython.int, int.from_bytes(b"LO"))
FX = cython.declare(cython.int, int.from_bytes(b"FX"))
FR = cython.declare(cython.int, int.from_bytes(b"FR"))
MI = cython.declare(cython.int, int.from_bytes(b"MI"))
PL = cython.declare(cython.int, int.from_bytes(b"PL"))
BV = cython.declare(cython.int, int.from_bytes(b"BV"))
LI = cython.declare(cython.int, int.from_bytes(b"LI"))
UI = cython.declare(cython.int, int.from_bytes(b"UI"))

DATA_SECTIONS = {
    "ROWS": ROWS,
    "LAZYCONS": ROWS,
    "DELAYEDROWS": ROWS,
    "COLUMNS": COLUMNS,
    "RHS": RHS,
    "RANGES": RANGES,
    "BOUNDS": BOUNDS,
}
KEYWORDS = {"NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "ENDATA", *DATA_SECTIONS, *UNSUPPORTED}
BOUND_TYPES = "a bound type: UP, LO, FX, FR, MI, PL, BV, LI or UI"


def read_mps(text: bytes, header: bytes) -> Model:
    """Free form is tried first: a name with a space never leaves a valid free record."""
    layouts = [mps_records.FREE, mps_records.FIXED_CHARACTERS]
    if not text.isascii():
        layouts.append(mps_records.FIXED_BYTES)
    furthest = LineError(-1, "")
    for layout in layouts:
        try:
            data = _Reader(text, layout).read()
        except LineError as error:
            if error.line > furthest.line:
                furthest = error.with_traceback(None)
        else:
            return data.to_model(text, header)
    raise furthest


@cython.final
@cython.cclass
class _Reader:
    data: MpsData
    record: Records
    rows: Names
    columns: Names
    entries: Entries
    fixed: cython.bint
    section: cython.int
    keyword: str
    column: cython.int
    in_marker: cython.bint
    row_types: bytearray
    marked: bytearray
    # The names of the current section's sets, and the number of the one being read.
    sets: Names
    current_set: cython.int
    # These point into arrays of `data`, once the rows and columns are counted. NaN is "not given".
    rhs: cython.p_double
    ranges: cython.p_double
    lower: cython.p_double
    upper: cython.p_double
    integer: cython.p_schar

    def __init__(self, text: bytes, layout: int) -> None:
        self.record = Records(text, layout)
        self.rows = Names(text)
        self.columns = Names(text)
        self.entries = Entries()
        self.data = MpsData(self.entries, self.record.roundings)
        self.fixed = layout != mps_records.FREE
        self.section = HEAD
        self.keyword = ""
        self.column = -1
        self.row_types = bytearray()
        self.marked = bytearray()

    def read(self) -> MpsData:
        record = self.record
        while self.keyword != "ENDATA":
            if not record.advance():
                raise unexpected(max(record.line, 1), "", "ENDATA; the file may be cut short")
            if record.count == 0:
                continue
            if record.text[record.line_begin] == ord("*"):
                self.read_comment()
            elif record.begin[0] != record.line_begin or not self.open_section():
                self.read_record()
        self.read_trailer()
        self.close_columns()
        return self.data

    @cython.cfunc
    def read_comment(self) -> cython.int:
        if self.section < COLUMNS or self.section == OTHER:
            key, _, value = self.record.rest(0)[1:].upper().partition(":")
            if key.strip() == "SENSE" and value.strip() in SENSES:
                self.data.commented_maximize = SENSES[value.strip()]
        return 0

    @cython.cfunc
    def open_section(self) -> cython.bint:
        """False if the line is a free-form record that starts in column 1."""
        record = self.record
        keyword = record.word(0).upper()
        if keyword not in KEYWORDS or (
            COLUMNS <= self.section <= RANGES and record.count in (3, 5) and record.is_number(2)
        ):
            if record.count == 1 and self.keyword not in ("OBJSENSE", "OBJNAME"):
                raise record.unexpected("a section such as ROWS, COLUMNS, RHS, BOUNDS or ENDATA")
            return False
        if self.keyword == "OBJSENSE" and self.data.maximize is None:
            raise record.unexpected("MAX or MIN after OBJSENSE")
        self.keyword = "OBJSENSE" if keyword == "OBJSENS" else keyword
        self.section = DATA_SECTIONS.get(keyword, OTHER)
        if keyword == "NAME":
            self.data.set_name(record.rest(1))
        elif self.keyword in ("OBJSENSE", "OBJNAME") and record.count > 1:
            self.read_setting(1)
        elif self.section <= COLUMNS and self.rhs != cython.NULL:
            raise record.unexpected("ROWS and COLUMNS before RHS, RANGES and BOUNDS")
        elif RHS <= self.section <= BOUNDS:
            self.close_columns()
            self.sets = self.data.sets.setdefault(keyword, Names(record.owner))
            self.current_set = -1
        if self.section != OTHER and record.count > 2 and record.word(1)[0] not in "$*":
            raise record.unexpected(f"{keyword} on a line of its own")
        self.data.sections.add(self.keyword)
        return True

    @cython.cfunc
    def read_record(self) -> cython.int:
        record = self.record
        if self.section in (HEAD, OTHER):
            return self.read_setting(0)
        if record.count == 1 and record.word(0).upper() in KEYWORDS:
            raise record.unexpected("a record; a section's name must start in column 1")
        if self.fixed:
            record.cut_fixed()
        commented = self.drop_comment()
        if record.count == 0:
            return 0
        if self.section == COLUMNS:
            return self.read_column(commented)
        if self.section == ROWS:
            return self.read_row()
        if self.section == BOUNDS:
            return self.read_bound()
        return self.read_row_values(self.rhs if self.section == RHS else self.ranges)

    @cython.cfunc
    def read_setting(self, field: cython.int) -> cython.int:
        record = self.record
        value = record.rest(field)
        if self.keyword in UNSUPPORTED:
            raise unsupported_section(record.line, self.keyword, record.owner, record.position)
        if self.keyword == "OBJSENSE":
            maximize = SENSES.get(record.word(field).upper())
            if maximize is None or self.data.maximize not in (None, maximize):
                raise unexpected(record.line, value, "one objective sense, MAX or MIN")
            self.data.maximize = maximize
        elif self.keyword == "OBJNAME" and self.data.objective is None:
            self.data.objective = (value, record.line)
        elif self.keyword == "NAME" and not self.data.name and value.upper() not in KEYWORDS:
            if record.count > 1 or value.upper() in SENSES:
                raise record.unexpected("a section such as ROWS, starting in column 1")
            self.data.set_name(value)
        else:
            raise record.unexpected("a section such as NAME or ROWS, starting in column 1")
        return 0

    @cython.cfunc
    def drop_comment(self) -> cython.bint:
        """A `$` from the third field on starts a comment, unless it starts a declared name."""
        record = self.record
        second: cython.int = self.section in (ROWS, BOUNDS)
        for k in range(second, record.count):
            if record.text[record.begin[k]] != ord("$"):
                continue
            if k == second and (self.section == ROWS or not record.starts_late(k)):
                continue
            names: Names = self.columns if self.section == BOUNDS else self.rows
            if self.section == ROWS or names.find(record.begin[k], record.size[k]) < 0:
                record.count = k
                return True
        return False

    @cython.cfunc
    def read_row(self) -> cython.int:
        record = self.record
        kind: cython.int = record.text[record.begin[0]] & ~32
        if record.count != 2 or record.size[0] != 1 or kind not in b"NLGE":
            # A priority, a weight and two tolerances follow the name of each.
            if kind == ord("N") and record.count == 6 and record.is_number(2):
                raise unsupported(record.line, record.word(1), SEVERAL_OBJECTIVES)
            raise record.unexpected("a row type (N, L, G or E) and a name")
        if self.rows.add(record.begin[1], record.size[1]) < len(self.row_types):
            raise LineError(
                record.line, f"found row {quote(record.word(1))} again, expected a new name"
            )
        self.row_types.append(kind)
        return 0

    @cython.cfunc
    def read_column(self, commented: cython.bint) -> cython.int:
        record = self.record
        if record.count >= 2 and record.size[record.count - 1] in (6, 8) and self.read_marker():
            return 0
        first: cython.int = record.count % 2
        if (
            record.count > 5
            or (record.count == 1 and not commented)
            or (first == 0 and (self.column < 0 or not record.starts_late(0)))
        ):
            raise record.unexpected("a column, then one or two pairs of a row and a value")
        if first and (
            self.column < 0
            or not self.columns.matches(self.column, record.begin[0], record.size[0])
        ):
            self.column = self.columns.add(record.begin[0], record.size[0])
            if self.column == len(self.marked):
                self.marked.append(self.in_marker)
        for k in range(first, record.count, 2):
            row = self.row_in(k)
            value = record.number(k + 1)
            if not isfinite(value):
                raise unexpected(record.line, record.word(k + 1), "a finite coefficient")
            self.entries.add(row, self.column, value, record.line)
        return 0

    @cython.cfunc
    def read_marker(self) -> cython.bint:
        record = self.record
        last: cython.int = record.count - 1
        if record.text[record.begin[last]] not in b"'\"IiSs":
            return False
        if record.word(last - 1).strip("'\"").upper() != "MARKER":
            return False
        kind = record.word(last).strip("'\"").upper()
        if kind.startswith("SOS"):
            raise unsupported(record.line, kind, UNSUPPORTED["SOS"])
        if kind not in ("INTORG", "INTEND"):
            raise unexpected(record.line, kind, "the marker 'INTORG' or 'INTEND'")
        self.in_marker = kind == "INTORG"
        return True

    @cython.cfunc
    def row_in(self, field: cython.int) -> cython.int:
        row = self.rows.find(self.record.begin[field], self.record.size[field])
        if row < 0:
            raise unexpected(self.record.line, self.record.word(field), "a row declared in ROWS")
        return row

    @cython.cfunc
    def close_columns(self) -> cython.int:
        if self.rhs == cython.NULL:
            data = self.data
            data.declare(
                self.rows.strings(),
                np.frombuffer(self.row_types, "S1"),
                self.columns.strings(),
                np.frombuffer(self.marked, np.bool_),
            )
            self.rhs, self.ranges = doubles_of(data.rhs), doubles_of(data.ranges)
            self.point_at_columns()
        return 0

    @cython.cfunc
    def point_at_columns(self) -> cython.int:
        self.lower, self.upper = doubles_of(self.data.lower), doubles_of(self.data.upper)
        self.integer = flags_of(self.data.integer)
        return 0

    @cython.cfunc
    def in_first_set(self, field: cython.int, named: cython.bint) -> cython.bint:
        """A record with no set name continues the set before it, or starts one with none."""
        if named:
            self.current_set = self.sets.add(self.record.begin[field], self.record.size[field])
        elif self.current_set < 0:
            self.current_set = self.sets.add(0, 0)
        return self.current_set == 0

    @cython.cfunc
    def read_row_values(self, values: cython.p_double) -> cython.int:
        record = self.record
        if not 2 <= record.count <= 5:
            raise record.unexpected("a set name, then one or two pairs of a row and a value")
        first: cython.int = record.count % 2
        used = self.in_first_set(0, first != 0)
        for k in range(first, record.count, 2):
            row = self.row_in(k)
            is_long: cython.bint = (
                self.section == RANGES and record.size[k + 1] >= EXACT_RANGE_LENGTH
            )
            is_ours: cython.bint = is_long and bool(WRITTEN_RANGE.fullmatch(record.word(k + 1)))
            value = record.number(k + 1, used and not is_ours)
            if not used:
                continue
            if values[row] == values[row] and values[row] != value:
                expected = f"one value for row {quote(record.word(k))}, which has {values[row]!r}"
                raise unexpected(record.line, record.word(k + 1), expected)
            values[row] = value
            if self.section == RHS and not isfinite(value):
                self.data.infinite_rhs[row] = record.line
            if is_long:
                self.data.long_ranges[row] = record.word(k + 1)
        return 0

    @cython.cfunc
    def read_bound(self) -> cython.int:
        record = self.record
        letters = record.text + record.begin[0]
        kind: cython.int = (letters[0] & ~32) * 256 | letters[1] & ~32 if record.size[0] == 2 else 0
        has_value: cython.bint = kind in (UP, LO, FX, LI, UI)
        if not has_value and kind not in (FR, MI, PL, BV):
            if feature := UNSUPPORTED_BOUNDS.get(record.word(0).upper()):
                raise unsupported(record.line, record.word(0), feature)
            raise unexpected(record.line, record.word(0), BOUND_TYPES)
        if not 2 + has_value <= record.count <= 4:
            raise record.unexpected("a bound type, a set name, a column and a value")
        named: cython.bint = record.count == 4 or (
            record.count == 3 and not has_value and not self.is_column_and_value()
        )
        field: cython.int = 1 + named
        j = self.columns.find(record.begin[field], record.size[field])
        if j < 0 and not self.may_add_column(named, has_value):
            if has_value and not named:
                raise record.unexpected("a bound type, a set name, a column and a value")
            raise unexpected(record.line, record.word(field), "a column declared in COLUMNS")
        value = record.number(field + 1) if field + 1 < record.count else 0.0
        if not self.in_first_set(1, named):
            return 0
        if j < 0:
            j = self.columns.add(record.begin[field], record.size[field])
            self.data.add_column(record.word(field))
            self.point_at_columns()
        if kind in (LO, LI, FX):
            self.lower[j] = value
        if kind in (UP, UI, FX):
            self.upper[j] = value
        if kind in (MI, FR):
            self.lower[j] = -INFINITY
        if kind in (PL, FR):
            self.upper[j] = INFINITY
        if kind == BV:
            self.lower[j], self.upper[j] = 0.0, 1.0
        if kind in (BV, LI, UI):
            self.integer[j] = True
        return 0

    @cython.cfunc
    def may_add_column(self, named: cython.bint, has_value: cython.bint) -> cython.bint:
        """Only a whole record adds one: in `UP set 4` or `FR x 0`, a field is missing."""
        record = self.record
        if named:
            return (
                record.count == 4
                or not record.is_number(2)
                or self.sets.find(record.begin[1], record.size[1]) >= 0
            )
        unnamed_set: cython.bint = self.sets.find(0, 0) >= 0 or record.starts_late(1)
        return unnamed_set and (not has_value or record.is_number(2))

    @cython.cfunc
    def is_column_and_value(self) -> cython.bint:
        """Tell `BV x 1`, with no set name and a needless value, from `BV set x`."""
        record = self.record
        if self.columns.find(record.begin[1], record.size[1]) < 0 or not record.is_number(2):
            return False
        return record.starts_late(1) or self.columns.find(record.begin[2], record.size[2]) < 0

    @cython.cfunc
    def read_trailer(self) -> cython.int:
        """Some tools put the quadratic part after ENDATA, as if it were a second file."""
        record = self.record
        keyword = ""
        first: cython.int = 0
        while record.advance():
            if record.count == 0 or record.text[record.line_begin] == ord("*"):
                continue
            if record.begin[0] == record.line_begin and record.word(0).upper() in KEYWORDS:
                keyword = record.word(0).upper()
            elif keyword in UNSUPPORTED:
                raise unsupported_section(record.line, keyword, record.owner, record.position)
            elif first == 0:
                first = record.line
        if first:
            self.data.warnings.append(f"the text after ENDATA, from line {first}, is ignored")
        return 0
