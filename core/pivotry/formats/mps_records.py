"""Cut the lines of an MPS file into fields."""

from __future__ import annotations

import math

import cython
from cython.cimports.pivotry.formats.digits import Roundings
from cython.cimports.pivotry.formats.scan import scan_number
from cython.cimports.pivotry.memory import Arena

from pivotry.formats.faults import LineError, unexpected

# Free form splits on spaces. Fixed form cuts by column, which an editor counts in characters
# and a C program in bytes.
FREE, FIXED_CHARACTERS, FIXED_BYTES = range(3)

# One more than a record may have, so that a surplus shows.
MAX_FIELDS = cython.declare(cython.int, 7)
# Where the fixed fields start, from 0. Each runs up to the space before the next. Columns from
# the last on held the serial number of a punched card.
FIXED_STARTS = (1, 4, 14, 24, 39, 49, 72)
THIRD_FIELD = cython.declare(cython.int, FIXED_STARTS[2])
INFINITIES = {
    sign + word: float(sign + "inf") for sign in ("", "+", "-") for word in ("inf", "infinity")
}


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_blank(byte: cython.char) -> cython.bint:
    """Spaces, tabs, form feeds and the like."""
    return byte == ord(" ") or (0 < byte < ord(" ") and byte != ord("\n"))


class Records:
    """A cursor over the lines. Field k of the current one has `size[k]` bytes from `begin[k]`."""

    def __init__(self, text: bytes, layout: int) -> None:
        self.arena = Arena()
        self.owner = text
        self.text = cython.cast(cython.p_const_char, text)
        self.layout = layout
        self.roundings = Roundings()
        self.line = self.line_begin = self.line_end = self.position = self.count = 0
        self.begin: cython.p_int = self.arena.ints(MAX_FIELDS)
        self.size: cython.p_int = self.arena.ints(MAX_FIELDS)

    def advance(self) -> cython.bint:
        """Split the next line on spaces. False at the end of the text."""
        text = self.text
        at: cython.int = self.position
        if text[at] == 0:
            return False
        self.line += 1
        self.line_begin = at
        count: cython.int = 0
        while True:
            while _is_blank(text[at]):
                at += 1
            begin: cython.int = at
            while cython.cast(cython.uchar, text[at]) > ord(" "):
                at += 1
            if at == begin:
                break
            if count < MAX_FIELDS:
                self.begin[count] = begin
                self.size[count] = at - begin
                count += 1
        self.count = count
        self.line_end = at
        self.position = at + (text[at] != 0)
        return True

    def cut_fixed(self) -> cython.int:
        """Split the current line again, by column. Blank fields are left out."""
        text = self.text
        self.count = 0
        for field in range(6):
            begin = self.column_offset(FIXED_STARTS[field])
            end = self.column_offset(FIXED_STARTS[field + 1])
            if begin < self.line_end and text[begin - 1] != ord(" "):
                raise self.unexpected("fields that start in columns 2, 5, 15, 25, 40 and 50")
            while begin < end and _is_blank(text[begin]):
                begin += 1
            if field == 5 and end < self.line_end and text[end - 1] != ord(" "):
                end = self.line_end  # a long number, not a serial number
            while begin < end and _is_blank(text[end - 1]):
                end -= 1
            if begin < end:
                self.begin[self.count] = begin
                self.size[self.count] = end - begin
                self.count += 1
                if field in (2, 4) and text[begin] == ord("$") and self.size[self.count - 1] > 8:
                    break  # too long for a name, so a comment, which keeps to no columns
        return 0

    def column_offset(self, column: cython.int) -> cython.int:
        if self.layout == FIXED_BYTES:
            at: cython.int = min(self.line_begin + column, self.line_end)
        else:
            at = self.line_begin
            while column > 0 and at < self.line_end:
                at += 1
                column -= self.text[at] & 0xC0 != 0x80
        while self.text[at] & 0xC0 == 0x80:  # never cut a character in two
            at += 1
        return at

    def starts_late(self, field: cython.int) -> cython.bint:
        """Whether the second fixed field is blank before this one."""
        before = self.text + self.begin[field] - 2
        indent: cython.int = self.begin[field] - self.line_begin
        return indent >= THIRD_FIELD or (indent >= 2 and before[0] == before[1] == ord("\t"))

    def is_number(self, field: cython.int) -> cython.bint:
        value: cython.double = 0.0
        length = scan_number(self.text + self.begin[field], cython.address(value), True)
        return length == self.size[field]

    def number(self, field: cython.int, may_round: cython.bint = True) -> cython.double:
        """The field's value, which may be infinite but not NaN. `may_round` notes lost digits."""
        value: cython.double = 0.0
        length = scan_number(self.text + self.begin[field], cython.address(value), True)
        if length != self.size[field]:
            value = INFINITIES.get(self.word(field).lower(), math.nan)
            if value != value:
                raise unexpected(self.line, self.word(field), "a number")
        if may_round:
            self.roundings.read(self.text + self.begin[field], length, value, self.line)
        return value

    def word(self, field: cython.int) -> str:
        return self.owner[self.begin[field] : self.begin[field] + self.size[field]].decode()

    def rest(self, field: cython.int) -> str:
        """The line from this field on."""
        if field >= self.count:
            return ""
        return self.owner[self.begin[field] : self.line_end].strip().decode()

    def unexpected(self, expected: str) -> LineError:
        line = self.owner[self.line_begin : self.line_end].decode()
        return unexpected(self.line, " ".join(line.split(None, MAX_FIELDS)) or line, expected)
