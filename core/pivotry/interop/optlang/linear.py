"""From optlang's symbolic expressions to linear forms, and back."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from optlang import interface, symbolics

from pivotry.errors import ModelError


class _NotLinear(Exception):
    pass


def linear_form(expression: Any, owner: str) -> tuple[dict[Any, float], float]:
    """The coefficients by variable, and the constant.

    optlang's own parser takes linearity on trust, and expands every expression, which is slow.
    """
    expression = symbolics.sympify(expression)
    try:
        return _collected(expression)
    except _NotLinear:
        pass
    try:
        return _collected(expression.expand())
    except _NotLinear as fault:
        raise ModelError(
            f"{owner} has the term {fault}, but Pivotry solves only linear programs"
        ) from None


def as_expression(terms: Iterable[tuple[Any, float]], constant: float) -> Any:
    products = [symbolics.mul((symbolics.Real(number), variable)) for variable, number in terms]
    total = symbolics.add(products)
    return total + constant if constant else total


def _collected(expression: Any) -> tuple[dict[Any, float], float]:
    terms: dict[Any, float] = {}
    constant = _collect(expression, 1.0, terms)
    return terms, constant


def _collect(part: Any, factor: float, terms: dict[Any, float]) -> float:
    """Add `factor * part` to the terms, and return its constant."""
    if isinstance(part, interface.Variable):
        terms[part] = terms.get(part, 0.0) + factor
        return 0.0
    if part.is_Add:
        return sum(_collect(each, factor, terms) for each in part.args)
    varying = []
    for each in part.args if part.is_Mul else (part,):
        if each.is_Number or not each.free_symbols:
            factor *= float(each)
        else:
            varying.append(each)
    if not varying:
        return factor
    if len(varying) > 1 or not (varying[0].is_Add or isinstance(varying[0], interface.Variable)):
        raise _NotLinear(part)
    return _collect(varying[0], factor, terms)
