"""Decide whether `a-b` in an LP file is a difference, as for CPLEX, or a name, as for Gurobi."""

import re
from typing import NamedTuple

from pivotry.formats.faults import LineError, quote
from pivotry.formats.lp_model import LpData
from pivotry.formats.lp_reader import parse_lp
from pivotry.formats.lp_tokens import CPLEX, GUROBI, HYPHENS, Tokens
from pivotry.model.model import Model

_GUROBI_HEADER = b"LP format - for model browsing"
_CPLEX_HEADER = re.compile(rb"\\ ?(ENCODING=|Problem name:)")
# The model's name, as CPLEX, Gurobi, and then GLPK, Pyomo and PuLP give it.
_TITLE = re.compile(
    rb"^\\ *Problem name *:(.*)"
    rb"|^\\ Model (.*)\n\\ LP format"
    rb"|^\\\* (?:Problem: |Source Pyomo model name=)?(\S+) \*\\",
    re.MULTILINE,
)
_SIGN_AND_COEFFICIENT = re.compile(r"[+-][\d.]*")


class _Reading(NamedTuple):
    data: LpData
    habits: Tokens


def read_lp(text: bytes, header: bytes) -> Model:
    """`header` holds the comments that the text starts with."""
    choose = _choose_under_gurobi_header if _GUROBI_HEADER in header else _choose_by_habits
    data = choose(text, header)
    title = _TITLE.search(header)
    return data.to_model(b"".join(title.groups(b"")).decode().strip() if title else "")


def _attempt(text: bytes, dialect: int) -> _Reading | LineError:
    tokens = Tokens(text, dialect)
    try:
        return _Reading(parse_lp(tokens), tokens)
    except LineError as error:
        return error.with_traceback(None)


def _choose_under_gurobi_header(text: bytes, header: bytes) -> LpData:
    gurobi = _attempt(text, GUROBI)
    if isinstance(gurobi, _Reading) and not gurobi.habits.is_tight:
        # A row that was added by hand, as `x-y >= 0`, shows in its being made of other columns.
        if name := _made_of_columns(gurobi.data):
            gurobi.data.warnings.append(_doubt(name, is_name=True))
        return gurobi.data
    try:
        return _choose_by_habits(text, header)
    except LineError as error:
        if isinstance(gurobi, LineError):
            raise _further(gurobi, error) from None
        if names := _signed_names(gurobi.data):
            gurobi.data.warnings.append(_doubt(names[0], is_name=True))
        return gurobi.data


def _choose_by_habits(text: bytes, header: bytes) -> LpData:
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


def _made_of_columns(data: LpData) -> str | None:
    """A name such as `x-2y`, in a file where x or y is also a column of its own."""
    signed = _signed_names(data)
    columns = set(data.column_names) if signed else set()
    for name in signed:
        if not columns.isdisjoint(_SIGN_AND_COEFFICIENT.split(name)):
            return name
    return None


def _doubt(name: str, is_name: bool) -> str:
    readings = ["a sum of terms, as CPLEX would", "one name, as Gurobi would"]
    return (
        f"{quote(name)} can be read in two ways: it is taken as {readings[is_name]}, and not as "
        f"{readings[not is_name]}; put spaces around signs, and no signs in names, to settle it"
    )


def _noting_brackets(reading: _Reading, by_cplex: bool) -> LpData:
    """`2 (x + y)` is legal, but it has the columns `(x` and `y)`."""
    if reading.habits.unbalanced and not by_cplex:
        reading.data.warnings.append(
            f"{quote(reading.habits.unbalanced)} is read as a name: in an LP file, "
            "brackets do not group terms"
        )
    return reading.data
