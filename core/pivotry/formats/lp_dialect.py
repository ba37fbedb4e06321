"""Decide whether `a-b` and `1_2` in an LP file are terms, as for CPLEX, or names, as for Gurobi."""

import re
from typing import NamedTuple

from pivotry.formats.faults import LineError, quote
from pivotry.formats.lp_model import LpData
from pivotry.formats.lp_names import NAMES_ARE_MEANT, doubts_about
from pivotry.formats.lp_reader import parse_lp
from pivotry.formats.lp_tokens import CPLEX, GUROBI, HYPHENS, Tokens
from pivotry.model.model import Model

_GUROBI_HEADER = b"for model browsing"
_CPLEX_HEADER = re.compile(rb"\\ ?(ENCODING=|Problem name:)")
# The model's name, as CPLEX, Gurobi, and then GLPK, Pyomo and PuLP give it.
_TITLE = re.compile(
    rb"^\\ *Problem name *:(.*)"
    rb"|^\\ Model (.*)\n\\ LP format"
    rb"|^\\\* (?:Problem: |Source Pyomo model name=)?(\S+) \*\\",
    re.MULTILINE,
)
_PULP_HEADER = re.compile(rb"\\\* \S+ \*\\")
_MINUS_AND_COEFFICIENT = re.compile(r"-[\d.]*")
# What CPLEX would take for the coefficient of the rest of a name.
_COEFFICIENT = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?\*?|[+-]")
# A number after a coefficient, or one with none that ends a term.
_NUMBER_AS_COLUMN = re.compile(
    rb"(?:[:+-]|\n ) (?:[\d.][\d.eE]* (\d[\d.eE]*)\s|(\d[\d.eE]*)\s+(?:[+-]|[<>=]+ \S+ *\n))"
)


class _Reading(NamedTuple):
    data: LpData
    habits: Tokens


def read_lp(text: bytes, header: bytes) -> Model:
    """`header` holds the comments that the text starts with."""
    choose = _choose_under_gurobi_header if _GUROBI_HEADER in header else _choose_without_it
    writes_no_constants = _GUROBI_HEADER in header or _PULP_HEADER.match(header)
    try:
        data = choose(text, header)
    except LineError:
        if writes_no_constants:
            _refuse_numbers_as_columns(text)
        raise
    if writes_no_constants and data.has_left_constant:
        _refuse_numbers_as_columns(text)
    title = _TITLE.search(header)
    if NAMES_ARE_MEANT.encode() not in header:
        by_tool = title or writes_no_constants or _CPLEX_HEADER.search(header)
        data.warnings += doubts_about(data.column_names, bool(by_tool))
    return data.to_model(b"".join(title.groups(b"")).decode().strip() if title else "")


def _attempt(text: bytes, dialect: int) -> _Reading | LineError:
    tokens = Tokens(text, dialect)
    try:
        return _Reading(parse_lp(tokens), tokens)
    except LineError as error:
        return error.with_traceback(None)


def _choose_under_gurobi_header(text: bytes, header: bytes) -> LpData:
    """Gurobi's reading, unless the file shows that it was changed by hand."""
    gurobi = _attempt(text, GUROBI)
    numbered, terms = _numbered_names(gurobi.data) if isinstance(gurobi, _Reading) else ([], [])
    # A row that was added by hand, as `2x <= 1` or `x-y >= 0`, is made of other columns.
    by_hand = bool(terms) and terms == numbered
    if isinstance(gurobi, _Reading) and not gurobi.habits.is_tight and not by_hand:
        if name := terms[0] if terms else _made_of_columns(gurobi.data):
            gurobi.data.warnings.append(_doubt(name, is_name=True))
        return gurobi.data
    try:
        data, habits = _choose_by_habits(text, header)
    except LineError as error:
        if isinstance(gurobi, LineError):
            raise _further(gurobi, error) from None
        if names := _signed_names(gurobi.data) or terms:
            gurobi.data.warnings.append(_doubt(names[0], is_name=True))
        return gurobi.data
    if word := numbered[0] if numbered else habits.glued:
        data.warnings.append(_doubt(word, is_name=False))
    return data


def _choose_without_it(text: bytes, header: bytes) -> LpData:
    try:
        data, habits = _choose_by_habits(text, header)
    except LineError:
        spaced = _with_numbered_names(text, header) or _with_colons(text, header)
        if spaced is None:
            raise
        return spaced
    if habits.glued and _is_likely_a_name(habits.glued, header):
        if (spaced := _with_numbered_names(text, header)) is not None:
            return spaced
        data.warnings.append(_doubt(habits.glued, is_name=False))
    return data


def _with_numbered_names(text: bytes, header: bytes) -> LpData | None:
    """Gurobi's reading, if it has names that start with a digit and nothing speaks against it."""
    gurobi = _attempt(text, GUROBI)
    if isinstance(gurobi, LineError) or gurobi.habits.is_tight:
        return None
    numbered, terms = _numbered_names(gurobi.data)
    likely = [name for name in numbered if _is_likely_a_name(name, header)]
    if terms or not likely:
        return None
    gurobi.data.warnings.append(_doubt(likely[0], is_name=True))
    return gurobi.data


def _with_colons(text: bytes, header: bytes) -> LpData | None:
    """PuLP leaves colons in names, and puts a space after the one that ends a label."""
    gurobi = _attempt(text, GUROBI) if _PULP_HEADER.match(header) else None
    if not isinstance(gurobi, _Reading) or gurobi.habits.is_tight:
        return None
    data = gurobi.data
    has_colons = any(
        ":" in name for name in (data.objective_name, *data.labels, *data.column_names)
    )
    # A row that was added by hand, as `c:x >= 1` or `2x >= 1`, holds another column.
    columns = set(data.column_names)
    labelled = any(name.partition(":")[2] in columns for name in columns)
    by_hand = labelled or _numbered_names(data)[1] or _made_of_columns(data)
    return data if has_colons and not by_hand else None


def _is_likely_a_name(word: str, header: bytes) -> bool:
    """PuLP puts a space after each coefficient, and nobody writes `1_2` for a term."""
    return bool(word[0].isdigit() and (_PULP_HEADER.match(header) or re.match(r"\d+_", word)))


def _refuse_numbers_as_columns(text: bytes) -> None:
    """Gurobi and PuLP write no constant among a row's terms, but let a number name a column."""
    if match := _NUMBER_AS_COLUMN.search(text):
        raise LineError(
            text.count(b"\n", 0, match.end() - 1) + 1,
            f"found {quote((match[1] or match[2]).decode())} among the terms, where the tool that "
            "wrote this file means a column of that name; write the model as MPS, or, if it is a "
            "constant, move it to the right",
        )


def _choose_by_habits(text: bytes, header: bytes) -> _Reading:
    """Whether a sign may be part of a name."""
    cplex = _attempt(text, CPLEX)
    by_cplex = _CPLEX_HEADER.search(header) is not None
    if isinstance(cplex, _Reading) and not cplex.habits.sign_touches_name:
        return _noting_brackets(cplex, by_cplex)

    hyphens = _attempt(text, HYPHENS)
    if isinstance(hyphens, LineError):
        if isinstance(cplex, LineError):
            raise _further(cplex, hyphens)
        return _noting_brackets(cplex, by_cplex)

    names = _signed_names(hyphens.data)
    compound = _made_of_columns(hyphens.data)
    if isinstance(cplex, LineError):
        if compound and hyphens.habits.is_tight:
            raise cplex
        if names and (compound or hyphens.habits.is_tight):
            hyphens.data.warnings.append(_doubt(compound or names[0], is_name=True))
        return _noting_brackets(hyphens, by_cplex)

    # Both readings stand.
    if cplex.habits.unbalanced and not hyphens.habits.unbalanced:
        chosen = hyphens  # as in `x(a-b)`
    elif by_cplex or hyphens.habits.is_tight or not names:
        return _noting_brackets(cplex, by_cplex)
    else:
        chosen = hyphens if hyphens.habits.has_spaced_sign and not compound else cplex
    if names:
        chosen.data.warnings.append(_doubt(compound or names[0], is_name=chosen is hyphens))
    return _noting_brackets(chosen, by_cplex)


def _further(first: LineError, second: LineError) -> LineError:
    return second if second.line > first.line else first


def _signed_names(data: LpData) -> list[str]:
    return [name for name in data.column_names if "-" in name or "+" in name]


def _numbered_names(data: LpData) -> tuple[list[str], list[str]]:
    """The names that start as a coefficient does, and those where another column follows it."""
    starts = [name for name in data.column_names if name[0] in "0123456789.+-"]
    matches = list(filter(None, map(_COEFFICIENT.match, starts)))
    columns = set(data.column_names) if matches else set()
    terms = [match.string for match in matches if match.string[match.end() :] in columns]
    return [match.string for match in matches], terms


def _made_of_columns(data: LpData) -> str | None:
    """A name such as `x-2y`, in a file where x or y is also a column of its own."""
    signed = _signed_names(data)
    columns = set(data.column_names) if signed else set()
    if columns.isdisjoint(_between_signs("\n".join(signed))):
        return None
    return next(name for name in signed if not columns.isdisjoint(_between_signs(name)))


def _between_signs(lines: str) -> list[str]:
    """The terms' columns. A pattern that starts with one fixed character is found much faster."""
    return _MINUS_AND_COEFFICIENT.sub("\n", lines.replace("+", "-")).split("\n")


def _doubt(name: str, is_name: bool) -> str:
    if name[0].isdigit():
        terms, advice = (
            "a coefficient and a column",
            "start no name with a digit, and put spaces after coefficients",
        )
    else:
        terms, advice = "a sum of terms", "put spaces around signs, and no signs in names"
    readings = [f"{terms}, as CPLEX would", "one name, as Gurobi would"]
    return (
        f"{quote(name)} can be read in two ways: it is taken as {readings[is_name]}, and not as "
        f"{readings[not is_name]}; {advice}, to settle it"
    )


def _noting_brackets(reading: _Reading, by_cplex: bool) -> _Reading:
    """`2 (x + y)` is legal, but it has the columns `(x` and `y)`."""
    if reading.habits.unbalanced and not by_cplex:
        reading.data.warnings.append(
            f"{quote(reading.habits.unbalanced)} is read as a name: in an LP file, "
            "brackets do not group terms"
        )
    return reading
