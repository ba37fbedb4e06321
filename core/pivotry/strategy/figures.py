"""The figures that strategies put in a result."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from pivotry.strategy.base import Strategy
from pivotry.strategy.option import name_of, per_class
from pivotry.strategy.registry import blame, fault


@per_class
def _has_figures(cls: Any) -> bool:
    return cls.figures is not Strategy.figures


def reporters_of(chosen: Iterable[Strategy | list[Strategy]]) -> list[Strategy]:
    """Those that may have figures."""
    return [
        strategy
        for each in chosen
        for strategy in (each if isinstance(each, list) else (each,))
        if _has_figures(type(strategy))
    ]


def figures_of(reporters: Iterable[Strategy]) -> dict[str, dict[str, Any]]:
    """By each strategy's name, its figures if it has any, fit for JSON."""
    found: dict[str, dict[str, Any]] = {}
    for strategy in reporters:
        if figures := _ask(strategy):
            label = name = name_of(type(strategy))
            number = 2
            while label in found:
                label, number = f"{name} ({number})", number + 1
            found[label] = {
                str(key): _plain(strategy, key, value) for key, value in figures.items()
            }
    return found


def _ask(strategy: Strategy) -> Mapping[Any, Any]:
    try:
        figures: object = strategy.figures()
    except BaseException as error:
        blame(strategy, error)
        raise
    if not isinstance(figures, (dict, Mapping)):
        raise fault(strategy, f"must return a dict from figures, not {figures!r}")
    return figures


def _plain(strategy: Strategy, key: object, value: object) -> object:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, (str, bool)):
        return value
    if not isinstance(value, float) and isinstance(value, Integral):
        return int(value)
    if isinstance(value, (float, Real)):
        return float(value) if math.isfinite(value) else None
    raise fault(strategy, f"gave a figure {key!r} that is no number or text, but {value!r}")
