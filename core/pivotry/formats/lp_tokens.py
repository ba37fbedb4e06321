"""Cut the text of an LP file into tokens, and note its habits of spacing."""

from __future__ import annotations

import re

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pivotry.formats.digits import Roundings
from cython.cimports.pivotry.formats.lp_codes import (
    ARROW,
    COMPARISON,
    END,
    LABEL,
    NAME,
    NUMBER,
    SIGN,
    SYMBOL,
)
from cython.cimports.pivotry.formats.scan import scan_number

from pivotry.formats.faults import LineError, unexpected
from pivotry.formats.slips import slip

# Where a name ends. CPLEX: at any operator. HYPHENS: the same, but not at a sign, nor inside
# brackets. GUROBI: at a space only, and it may start with a digit or a sign.
CPLEX, HYPHENS, GUROBI = range(3)
_CPLEX = cython.declare(cython.int, CPLEX)
_GUROBI = cython.declare(cython.int, GUROBI)
# Typeset minus signs, which would otherwise pass for the first letter of a name.
DASHES = "\u2212\u2013"
_INFINITY = re.compile(rb"[+-]inf(inity)?(?![^\x01- \\])", re.IGNORECASE)
_SHOWN_BYTES = 200


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_visible(byte: cython.char) -> cython.bint:
    """Not a space, the end of the text or the start of a comment."""
    return cython.cast(cython.uchar, byte) > ord(" ") and byte != ord("\\")


class Tokens:
    """A cursor over the tokens. The current one is a `kind`, of `size` bytes from `begin`."""

    def __init__(self, text: bytes, dialect: int) -> None:
        self.owner = text
        self.text = cython.cast(cython.p_const_char, text)
        self.dialect = dialect
        self.kind = END
        self.begin = self.size = self.position = 0
        self.value = 0.0
        self.line = 1
        self.starts_line = True
        self.roundings = Roundings()
        self.sign_touches_name = False
        self.is_tight = False
        self.has_spaced_sign = False
        self.glued = self.unbalanced = ""

    def advance(self) -> cython.int:
        text = self.text
        previous: cython.int = self.kind
        at: cython.int = self.skip_space()
        touches: cython.bint = at == self.position
        first: cython.char = text[at]
        self.begin = at
        if first == 0:
            self.kind = END
        elif first == ord("-") and text[at + 1] == ord(">"):
            self.kind = ARROW
            at += 2
        elif first in b"+-" and self.dialect == _GUROBI and self.is_signed_name(at):
            at = self.read_name(at)
        elif first in b"+-":
            self.kind = SIGN
            self.value = 1.0 if first == ord("+") else -1.0
            at += 1
            self.has_spaced_sign |= previous == NAME and not touches
        elif first in b"<>=":
            at = self.read_comparison(at)
        elif first in b"[]*^:,/":
            self.kind = SYMBOL
            at += 1
        else:
            at = self.read_number(at)
        if touches and previous != END and self.kind != END:
            self.sign_touches_name |= previous == NAME and self.kind == SIGN
            self.is_tight |= not (previous == SIGN and self.kind == NUMBER)
        if self.kind != NAME and self.kind != LABEL:
            self.size = at - self.begin
        self.position = at
        return 0

    def skip_space(self) -> cython.int:
        text = self.text
        at: cython.int = self.position
        line: cython.int = self.line
        while not _is_visible(text[at]) and text[at] != 0:
            line += text[at] == ord("\n")
            if text[at] == ord("\\"):
                while text[at + 1] != ord("\n") and text[at + 1] != 0:
                    at += 1
            at += 1
        self.starts_line = line > self.line or self.position == 0 or text[at] == 0
        if text[at] != 0:
            self.line = line
        return at

    def read_comparison(self, at: cython.int) -> cython.int:
        first: cython.char = self.text[at]
        second: cython.char = self.text[at + 1]
        if first == ord("<") and second == ord("-") and self.text[at + 2] == ord(">"):
            self.kind = ARROW
            return at + 3
        paired: cython.bint = second == ord("=") or (first == ord("=") and second in b"<>")
        side: cython.char = second if paired and first == ord("=") else first
        self.kind = COMPARISON
        self.value = (side == ord(">")) - (side == ord("<"))
        return at + 1 + paired

    def is_signed_name(self, at: cython.int) -> cython.bint:
        """Whether the word that this sign starts is neither a sign alone nor a number."""
        if not _is_visible(self.text[at + 1]):
            return False
        length = scan_number(self.text + at, cython.address(self.value), False)
        return _is_visible(self.text[at + length]) and not _INFINITY.match(self.owner, at)

    def read_number(self, at: cython.int) -> cython.int:
        """A number, unless a name is here, or a label such as `7:` that starts its line."""
        text = self.text
        end: cython.int = at + scan_number(text + at, cython.address(self.value), False)
        goes_on: cython.bint = _is_visible(text[end])
        if end == at or (goes_on and self.dialect == _GUROBI):
            return self.read_name(at)
        is_glued: cython.bint = goes_on and at > self.position and text[end] not in b"+-<>=*"
        may_be_label: cython.bint = goes_on or (text[end] != 0 and text[end + 1] == ord(":"))
        if (may_be_label and self.starts_line) or (is_glued and not self.glued):
            unbalanced = self.unbalanced
            after: cython.int = self.read_name(at)
            if self.kind == LABEL and self.starts_line:
                return after
            self.unbalanced = unbalanced
            if is_glued and not self.glued:
                self.glued = self.word()
        self.kind = NUMBER
        self.roundings.read(text + at, end - at, self.value, self.line)
        return end

    def read_name(self, at: cython.int) -> cython.int:
        """A name, a label or a word for infinity."""
        text = self.text
        depth: cython.int = 0
        while _is_visible(text[at]):
            byte: cython.char = text[at]
            if byte in b"([":
                depth += 1
            elif byte in b")]":
                depth -= 1
            elif byte in b"+-":
                if self.dialect == _CPLEX:
                    break
            elif byte in b"<>=*^:":
                if self.dialect == _CPLEX or (byte == ord(":") and not _is_visible(text[at + 1])):
                    break
                if self.dialect != _GUROBI and depth <= 0:
                    break
            at += 1
        self.kind = NAME
        self.size = at - self.begin
        if depth != 0 and not self.unbalanced:
            self.unbalanced = self.word()

        colon: cython.int = at
        while text[colon] in b" \t":
            colon += 1
        if text[colon] == ord(":"):
            self.kind = LABEL
            return colon + 1
        if self.size in (3, 8) and text[self.begin] in b"iInN":
            word = self.word().lower()
            if word == "nan":
                raise self.unexpected("a number")
            if word in ("inf", "infinity"):
                self.kind = NUMBER
                self.value = INFINITY
        elif cython.cast(cython.uchar, text[self.begin]) == 0xE2 and self.word()[0] in DASHES:
            raise self.unexpected("the plain minus sign, -")
        return at

    def is_symbol(self, symbol: cython.char) -> cython.bint:
        return self.kind == SYMBOL and self.text[self.begin] == symbol

    def word(self) -> str:
        return self.owner[self.begin : self.begin + self.size].decode()

    def unexpected(self, expected: str, cause: str = "") -> LineError:
        """The error shows all between the spaces around this token, as `1,5` for its comma.

        `cause` is the likely one, if the text around the token shows no other.
        """
        begin: cython.int = self.begin
        end: cython.int = self.begin
        while self.kind != END and begin > 0 and _is_visible(self.text[begin - 1]):
            begin -= 1
        while _is_visible(self.text[end]):
            end += 1
        if end - begin > _SHOWN_BYTES:
            begin, end = self.begin, min(end, self.begin + _SHOWN_BYTES)
        before = self.owner[max(self.begin - _SHOWN_BYTES, 0) : self.begin].decode(errors="ignore")
        after = self.owner[self.begin : end].decode(errors="ignore")
        if after in ("+", "-", "*", "^", "/"):
            after = self.owner[self.begin : end + _SHOWN_BYTES].decode(errors="ignore")
        cause = slip(re.sub(r"\\.*", "", before), after.partition("\n")[0]) or cause
        if not cause and self.kind == LABEL and not self.starts_line:
            cause = "a colon ends a row's label, so no name may hold one, and no label a space"
        found = self.owner[begin:end].decode(errors="ignore")
        return unexpected(self.line, found, expected, cause)
