"""The key `exact` of a result in JSON: fractions as text, such as "-406659/875".

GMP converts the digits, since Python refuses numbers of over 4,300 digits.
"""

import re
from fractions import Fraction
from typing import Any

from gmpy2 import mpq, mpz

from pivotry.formats.fields import refuse, require_names
from pivotry.model.exact import Exact, coprime_fraction
from pivotry.model.model import Model
from pivotry.model.result import Status

# No exponents, so that a number is never much larger than its text.
_FRACTION = re.compile(r"(-?[0-9]+)(?:/(0*[1-9][0-9]*))?")


def fraction_text(value: Fraction) -> str:
    """As `str`, for any number of digits."""
    numerator = str(mpz(value.numerator))
    return numerator if value.denominator == 1 else f"{numerator}/{mpz(value.denominator)}"


def exact_to_json(model: Model, status: Status, exact: Exact | None) -> dict[str, Any] | None:
    if exact is None:
        return None
    document: dict[str, Any] = {
        "objective": None if exact.objective is None else fraction_text(exact.objective)
    }
    for key, (_, names) in _vectors(model, status).items():
        values = getattr(exact, key)
        document[key] = (
            None if values is None else dict(zip(names, map(fraction_text, values), strict=True))
        )
    return document


def exact_from_json(model: Model, status: Status, document: Any) -> Exact | None:
    if document is None:
        return None
    if not isinstance(document, dict):
        refuse("exact", document, "an object or null")
    fields: dict[str, Any] = {}
    if document.get("objective") is not None:
        fields["objective"] = _fraction("exact.objective", document["objective"])
    for key, (what, names) in _vectors(model, status).items():
        if (texts := document.get(key)) is not None:
            require_names(f"exact.{key}", texts, what, names)
            fields[key] = tuple(_fraction(f"exact.{key}[{name!r}]", texts[name]) for name in names)
    return Exact(**fields)


def _vectors(model: Model, status: Status) -> dict[str, tuple[str, tuple[str, ...]]]:
    columns, rows = ("column", model.column_names), ("row", model.row_names)
    return {"x": columns, "duals": rows, "ray": rows if status == Status.INFEASIBLE else columns}


def _fraction(key: str, text: Any) -> Fraction:
    match = _FRACTION.fullmatch(text) if isinstance(text, str) else None
    if match is None:
        refuse(key, text, 'a whole number or a fraction as text, such as "-3/4"')
    value = mpq(mpz(match[1], 10), mpz(match[2] or "1", 10))
    return coprime_fraction(value.numerator, value.denominator)
