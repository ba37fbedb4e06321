"""Write the LP format, with spaces between all tokens, so that both dialects read it alike."""

import math
import re
from collections.abc import Iterable, Iterator

import numpy as np

from pivotry.formats.assemble import names_where
from pivotry.formats.lp_model import KEYWORD
from pivotry.formats.lp_names import NAMES_ARE_MEANT, doubts_about
from pivotry.formats.lp_tokens import DASHES
from pivotry.formats.names import UNWRITABLE, renamed
from pivotry.formats.numerals import is_default_zero, numeral
from pivotry.formats.twins import split_rows
from pivotry.model.model import Model

_LINE_WIDTH = 100
_NOT_IN_NAME = re.compile(rf"[{UNWRITABLE}+\-<>=:\\*^]")
_NOT_FIRST = "0123456789.,;/[]" + DASHES
_RESERVED = ("free", "inf", "infinity", "nan")


def lp_lines(model: Model, warnings: list[str]) -> Iterator[str]:
    model = renamed(model, _lp_name, _lp_name, warnings)
    yield f"\\Problem name: {model.name}".rstrip() + "\n"
    if doubts_about(list(map(str, model.column_names)), True):
        yield f"\\ {NAMES_ARE_MEANT}\n"
    lower, upper = model.row_lower, model.row_upper
    if (two_sided := (lower != upper) & (lower != -np.inf) & (upper != np.inf)).any():
        model, comment = split_rows(model, two_sided)
        yield f"\\ {comment}\n"

    matrix, names = model.columns, model.column_names
    order = np.argsort(matrix.index, kind="stable")
    columns = np.repeat(np.arange(len(names)), np.diff(matrix.start))[order]
    values = matrix.value[order]
    start = [0, *np.cumsum(np.bincount(matrix.index, minlength=model.shape[0])).tolist()]

    yield "Maximize\n" if model.maximize else "Minimize\n"
    yield from _wrapped(f" {model.objective_name}:", _objective_terms(model))
    yield "Subject To\n"
    for i, (name, low, high) in enumerate(
        zip(model.row_names, model.row_lower.tolist(), model.row_upper.tolist(), strict=True)
    ):
        entries = slice(start[i], start[i + 1])
        pairs = zip(values[entries].tolist(), columns[entries].tolist(), strict=True)
        terms = [_term(value, names[j]) for value, j in pairs]
        # Most readers want a column in every row.
        terms = terms or [_term(0.0, names[0] if names else "")]
        yield from _wrapped(f" {name}:", [*terms, _comparison(low, high)])

    bounds = map(_bound, names, model.column_lower.tolist(), model.column_upper.tolist())
    for count, bound in enumerate(filter(None, bounds)):
        yield bound if count else "Bounds\n" + bound
    if model.integer.any():
        yield "Generals\n"
        yield from (f" {name}\n" for name in names_where(names, model.integer))
    yield "End\n"


def _lp_name(name: str) -> str:
    name = _NOT_IN_NAME.sub("_", name)
    reserved = name.lower() in _RESERVED or KEYWORD.fullmatch(name.encode())
    return "_" + name if reserved or name[:1] in _NOT_FIRST else name


def _objective_terms(model: Model) -> Iterator[str]:
    """Every column is listed, even at no cost, since this sets their order."""
    yield from map(_term, model.costs.tolist(), model.column_names)
    if not is_default_zero(model.constant):
        yield _term(model.constant, "")


def _term(value: float, name: str) -> str:
    sign = "-" if math.copysign(1.0, value) < 0 else "+"
    if name and abs(value) == 1:
        return f" {sign} {name}"
    return f" {sign} {numeral(abs(value))} {name}".rstrip()


def _comparison(lower: float, upper: float) -> str:
    if lower == -math.inf:
        return f" <= {numeral(upper)}"
    return f" {'>=' if upper == math.inf else '='} {numeral(lower)}"


def _bound(name: str, lower: float, upper: float) -> str:
    if (lower, upper) == (-math.inf, math.inf):
        return f" {name} free\n"
    if upper == math.inf:
        return "" if is_default_zero(lower) else f" {name} >= {numeral(lower)}\n"
    if numeral(lower) == numeral(upper):
        return f" {name} = {numeral(lower)}\n"
    return f" {'-inf' if lower == -math.inf else numeral(lower)} <= {name} <= {numeral(upper)}\n"


def _wrapped(line: str, pieces: Iterable[str]) -> Iterator[str]:
    for piece in pieces:
        if len(line) + len(piece) > _LINE_WIDTH:
            yield line + "\n"
            line = "  "
        line += piece
    yield line + "\n"
