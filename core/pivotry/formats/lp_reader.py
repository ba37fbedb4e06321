"""Read the sections of an LP file in one dialect. docs/formats.md has the rules."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs, isfinite
from cython.cimports.pivotry.formats.lp_codes import (
    ARROW,
    COMPARISON,
    END,
    LABEL,
    NAME,
    NUMBER,
    SIGN,
)
from cython.cimports.pivotry.formats.lp_tokens import Tokens
from cython.cimports.pivotry.formats.scan import Entries, Names

from pivotry.formats.faults import SEVERAL_OBJECTIVES, LineError, quote, unsupported
from pivotry.formats.lp_model import (
    BOUNDS,
    FIRST_OF_OBJECTIVES,
    GLPK_CONSTANT,
    KEYWORD,
    PRODUCT,
    SECOND_OBJECTIVE,
    UNSUPPORTED,
    LpData,
)
from pivotry.model import arrays

INFINITE_BOUND = cython.declare(cython.double, arrays.INFINITE_BOUND)
_COLUMNS_LEFT = "columns belong on the left of a row, and one number on its right"


def parse_lp(tokens: Tokens) -> LpData:
    return _Reader(tokens).read()


@cython.final
@cython.cclass
class _Reader:
    data: LpData
    token: Tokens
    columns: Names
    entries: Entries
    # The lists of `data` that grow with each row.
    labels: list[str]
    row_lower: list[float]
    row_upper: list[float]
    section: str
    # The style of the first keyword.
    indent: cython.int
    capitals: cython.bint
    # The row being read: its number, its first line, the count of its terms, and its constant.
    row: cython.int
    line: cython.int
    terms: cython.int
    has_constant: cython.bint
    constant: cython.double
    # The bounds of the row or column being read. Each is set once at most.
    lower: cython.double
    upper: cython.double
    has_lower: cython.bint
    has_upper: cython.bint

    def __init__(self, tokens: Tokens) -> None:
        self.token = tokens
        self.columns = Names(tokens.owner)
        self.entries = Entries()
        self.data = LpData(self.entries, tokens.roundings)
        self.labels = self.data.labels
        self.row_lower, self.row_upper = self.data.row_lower, self.data.row_upper
        self.section = ""

    def read(self) -> LpData:
        token = self.token
        token.advance()
        self.indent = self.indentation()
        if self.keyword() not in ("minimize", "maximize"):
            raise token.unexpected("Minimize or Maximize")
        self.capitals = token.word()[0].isupper()
        self.open_section()
        self.data.maximize = self.section == "maximize"
        self.read_objective()
        while token.kind != END and self.section != "end":
            if self.keyword() is not None:
                self.open_section()
            elif self.section in ("rows", "st"):
                self.read_row()
            elif self.section == "bounds":
                self.read_bound()
            elif self.section in ("integers", "binaries"):
                marked = self.data.integers if self.section == "integers" else self.data.binaries
                marked.append(self.read_declared_column())
            else:
                raise unsupported(token.line, token.word(), UNSUPPORTED[self.section])
        if self.section != "end":
            self.data.warnings.append("the file has no End, so it may be cut short")
        elif token.kind != END:
            self.data.ignore_trailer(token.owner[token.begin :], token.line)
        self.data.column_names = self.columns.strings()
        return self.data

    @cython.cfunc
    def keyword(self) -> str | None:
        """The section that the current token opens, if it does."""
        token = self.token
        if token.kind != NAME:
            return None
        letter: cython.int = token.text[token.begin] | 32
        if letter not in b"begilmpsu" and (letter != ord("d") or token.size != len("delayed")):
            return None
        match = KEYWORD.match(token.owner, token.begin)
        if match is None:
            return None
        section = match.lastgroup
        if not self.section or match.end() > token.begin + token.size:
            return section
        return None if self.is_column(str(section)) else section

    @cython.cfunc
    def is_column(self, section: str) -> cython.bint:
        """Whether a one-word keyword, such as `gen` or `end`, is a column here."""
        token = self.token
        if section in ("minimize", "maximize"):
            return True
        set_in: cython.bint = not token.starts_line or self.indentation() > self.indent
        if self.section in ("minimize", "maximize"):
            if self.terms == 0 and not self.has_constant and set_in:
                return True
            return section != "st" and self.sign_follows()
        if self.sign_follows():
            return True
        if self.columns.find(token.begin, token.size) < 0:
            return False
        # PuLP does not indent the names in a list, but it capitalizes its keywords.
        unlike: cython.bint = token.word()[0].isupper() != self.capitals
        return set_in or (unlike and self.section in ("integers", "binaries"))

    @cython.cfunc
    def sign_follows(self) -> cython.bint:
        at: cython.int = self.token.position
        while self.token.text[at] in b" \t":
            at += 1
        return self.token.text[at] in b"+-"

    @cython.cfunc
    def indentation(self) -> cython.int:
        at: cython.int = self.token.begin
        while at > 0 and self.token.text[at - 1] in b" \t":
            at -= 1
        return self.token.begin - at

    @cython.cfunc
    def open_section(self) -> cython.int:
        token = self.token
        match = KEYWORD.match(token.owner, token.begin)
        assert match is not None
        if self.section in ("integers", "binaries") and (
            self.columns.find(token.begin, match.end() - token.begin) >= 0
        ):
            self.data.warnings.append(
                f"{quote(token.word())} on line {token.line} is read as a keyword, "
                "though a column has that name; indent it if the column is meant"
            )
        self.section = str(match.lastgroup)
        if self.section == "scenario":  # never empty: the sections that follow belong to it
            raise unsupported(token.line, token.word(), UNSUPPORTED["scenario"])
        token.position = match.end()
        return token.advance()

    @cython.cfunc
    def read_objective(self) -> cython.int:
        token = self.token
        if first := FIRST_OF_OBJECTIVES.match(token.owner, token.begin):
            raise unsupported(token.line, first[0].decode(), SEVERAL_OBJECTIVES)
        begin: cython.int = token.begin
        self.line = token.line
        if token.kind == LABEL:
            self.data.objective_name = token.word()
            token.advance()
        if self.keyword() is None:
            self.read_expression()
        comment: cython.int = token.owner.find(b"\\", begin, token.begin)
        if comment >= 0 and (match := GLPK_CONSTANT.search(token.owner, comment, token.begin)):
            if not self.has_constant:
                self.constant = float(match[1])
            elif self.constant != float(match[1]):
                self.data.warnings.append(
                    f"the objective has a constant, so GLPK's comment {quote(match[0].decode())} "
                    "is ignored"
                )
        self.check_constant()
        self.data.constant = self.constant
        if token.kind != END and self.keyword() is None:
            second = SECOND_OBJECTIVE.match(token.owner, token.begin)
            if second and (token.starts_line or token.kind != LABEL):
                raise unsupported(token.line, second[0].decode(), SEVERAL_OBJECTIVES)
            named: cython.bint = token.kind == COMPARISON and token.value == 0 and self.terms == 1
            cause = "the objective's name is followed by a colon" if named else ""
            raise token.unexpected("+ or - and a term, or Subject To", cause)
        return 0

    @cython.cfunc
    def read_row(self) -> cython.int:
        token = self.token
        label = ""
        self.line = token.line
        if token.kind == LABEL:
            label = token.word()
            token.advance()
            if token.kind == LABEL and token.word().upper() in ("S1", "S2"):
                raise unsupported(token.line, token.word(), UNSUPPORTED["sos"])
            if token.starts_line and len(label) <= len("bounds") and label.lower() in BOUNDS:
                self.data.warnings.append(
                    f"{quote(label + ':')} is read as a row's label, so what follows are rows, "
                    "which free no column from its lower bound of 0; a section has no colon"
                )
        elif token.kind == COMPARISON:
            self.data.bare_lines.append(token.line)
        self.row += 1
        self.clear_bounds()
        self.read_expression()
        sense = self.read_comparison()
        if self.terms == 0 and self.has_constant:
            self.read_after_constant(sense)
        elif token.kind == NAME and self.keyword() is None:
            raise token.unexpected("a number", _COLUMNS_LEFT)
        else:
            self.restrict(sense, self.read_number())
        self.check_constant()
        if self.constant != 0:
            self.data.has_left_constant = True
        if token.kind == ARROW:
            raise unsupported(token.line, token.word(), "an indicator constraint")
        # Else `x >= 2 y` would pass for a row and the start of the next.
        if not token.starts_line and token.kind != LABEL and self.keyword() is None:
            cause = _COLUMNS_LEFT if token.kind in (NAME, SIGN) else ""
            raise token.unexpected("the end of the row", cause)
        self.labels.append(label)
        self.row_lower.append(self.less_constant(self.lower))
        self.row_upper.append(self.less_constant(self.upper))
        return 0

    @cython.cfunc
    def less_constant(self, bound: cython.double) -> cython.double:
        if fabs(bound) >= INFINITE_BOUND:
            return bound
        if self.constant == 0:
            return bound - self.constant  # which settles the sign of a zero
        return self.token.roundings.add(bound, -self.constant, self.line)

    @cython.cfunc
    def read_after_constant(self, sense: cython.double) -> cython.int:
        """The rest of `1 <= x + y <= 2`, of `1 <= x + y`, or of the empty row `0 <= 1`."""
        token = self.token
        left = self.constant
        self.read_expression(True)
        if self.terms == 0 and not self.has_constant:
            raise token.unexpected("a term or a number")
        if self.terms == 0 and token.kind != COMPARISON:
            self.restrict(sense, self.constant)
            self.constant = left
            return 0
        self.restrict(-sense, left)
        if token.kind == COMPARISON:
            self.read_second_bound(sense)
        return 0

    @cython.cfunc
    def read_second_bound(self, first_sense: cython.double) -> cython.int:
        if first_sense == 0 or self.token.value != first_sense:
            raise self.token.unexpected("two comparisons that are both <= or both >=")
        sense = self.read_comparison()
        return self.restrict(sense, self.read_number())

    @cython.cfunc
    def read_expression(self, may_be_rhs: cython.bint = False) -> cython.int:
        """Read terms for as long as signs join them.

        With `may_be_rhs`, a first number that ends its line ends the expression too.
        """
        token = self.token
        self.terms, self.constant, self.has_constant = 0, 0.0, False
        while True:
            signed: cython.bint = token.kind == SIGN
            if not signed and (self.terms > 0 or self.has_constant):
                break
            value = self.read_signs()
            if token.kind == NUMBER:
                value *= token.value
                token.advance()
                ends: cython.bint = may_be_rhs and self.terms == 0 and token.starts_line
                if ends or not self.column_follows():
                    if self.has_constant:
                        value = token.roundings.add(self.constant, value, self.line)
                    self.constant, self.has_constant = value, True
                    if ends:
                        break
                    continue
            if token.kind == NAME:
                if not isfinite(value):
                    raise LineError(token.line, f"found {value}, expected a finite coefficient")
                line: cython.int = token.line
                self.entries.add(self.row, self.read_column(), value, line)
                self.terms += 1
            elif token.is_symbol(ord("[")):
                self.read_empty_brackets()
            elif signed:
                raise token.unexpected("a number or a column")
            else:
                break
        if token.is_symbol(ord("[")) or token.is_symbol(ord("^")) or token.is_symbol(ord("*")):
            raise self.not_linear()
        return 0

    @cython.cfunc
    def not_linear(self) -> LineError:
        """The error for a `[`, `^` or `*`, which need not be part of a quadratic term."""
        token = self.token
        if (self.terms > 0 or token.is_symbol(ord("["))) and PRODUCT.match(
            token.owner, token.begin
        ):
            return unsupported(token.line, token.word(), "a quadratic term")
        cause = "brackets do not group terms, and no space comes before a column's index"
        return token.unexpected("+, - or a comparison", cause if token.word() == "[" else "")

    @cython.cfunc
    def column_follows(self) -> cython.bint:
        """Whether the number just read is a coefficient."""
        token = self.token
        if token.is_symbol(ord("*")):
            token.advance()
            if token.kind != NAME:
                raise token.unexpected("a column after *")
            return True
        if token.kind != NAME:
            return False
        if token.starts_line:
            return self.keyword() is None
        return token.size != len("subject") or self.keyword() != "rows"

    @cython.cfunc
    def read_empty_brackets(self) -> cython.int:
        token = self.token
        error = self.not_linear()
        token.advance()
        if not token.is_symbol(ord("]")):
            raise error
        token.advance()
        if token.is_symbol(ord("/")):
            token.advance()
            self.read_number()
        self.has_constant = True
        return 0

    @cython.cfunc
    def check_constant(self) -> cython.int:
        if not isfinite(self.constant):
            raise LineError(self.token.line, f"found {self.constant}, expected a finite constant")
        return 0

    @cython.cfunc
    def read_bound(self) -> cython.int:
        token = self.token
        self.clear_bounds()
        if token.kind == NAME:
            column = self.read_declared_column()
            if token.kind == NAME and token.word().lower() == "free":
                self.data.free(column)
                token.advance()
            elif token.kind == COMPARISON:
                sense = self.read_comparison()
                self.restrict(sense, self.read_number())
            else:
                raise token.unexpected("<=, >=, = or free")
        else:
            value = self.read_number()
            sense = self.read_comparison()
            self.restrict(-sense, value)
            column = self.read_declared_column()
            if token.kind == COMPARISON:
                self.read_second_bound(sense)
        if self.has_lower:
            self.data.lower[column] = self.lower
        if self.has_upper:
            self.data.upper[column] = self.upper
        return 0

    @cython.cfunc
    def clear_bounds(self) -> cython.int:
        self.lower, self.upper, self.has_lower, self.has_upper = -INFINITY, INFINITY, False, False
        return 0

    @cython.cfunc
    def restrict(self, sense: cython.double, bound: cython.double) -> cython.int:
        if sense >= 0:
            self.lower, self.has_lower = bound, True
        if sense <= 0:
            self.upper, self.has_upper = bound, True
        return 0

    @cython.cfunc
    def read_column(self) -> cython.int:
        token = self.token
        if token.kind != NAME:
            raise token.unexpected("the name of a column")
        column = self.columns.add(token.begin, token.size)
        token.advance()
        return column

    @cython.cfunc
    def read_declared_column(self) -> cython.int:
        """A column that the objective or a row should have had."""
        known: cython.int = self.columns.count
        column = self.read_column()
        if column == known:
            self.data.unused.append(column)
        return column

    @cython.cfunc
    def read_comparison(self) -> cython.double:
        if self.token.kind != COMPARISON:
            raise self.token.unexpected("+, -, <=, >= or =")
        sense = self.token.value
        self.token.advance()
        return sense

    @cython.cfunc
    def read_signs(self) -> cython.double:
        sign: cython.double = 1.0
        while self.token.kind == SIGN:
            sign *= self.token.value
            self.token.advance()
        return sign

    @cython.cfunc
    def read_number(self) -> cython.double:
        value = self.read_signs()
        if self.token.kind != NUMBER:
            raise self.token.unexpected("a number")
        value *= self.token.value
        self.token.advance()
        return value
