"""What the calls to pricing rules, ratio tests and starts have in common."""

from __future__ import annotations

import operator
from typing import Any

import cython

from pivotry.strategy.base import overrides
from pivotry.strategy.config import create_default
from pivotry.strategy.registry import fault


def serving(rule: Any, method: str) -> Any:
    """The rule, if it serves this simplex method, or else the default of its kind."""
    return rule if method in rule.methods else create_default(rule.kind)


def in_python(rule: Any, base: Any, method: str) -> Any:
    """The bound method if it is written in Python, or else None."""
    return getattr(rule, method) if overrides(rule, base, method) else None


def as_index(rule: Any, answer: Any, size: cython.int) -> cython.int:
    """What `choose` has returned, with -1 for None."""
    if answer is None:
        return -1
    try:
        index = operator.index(answer)
    except TypeError:
        raise fault(rule, f"returned {answer!r} from choose, not an index") from None
    if not 0 <= index < size:
        raise fault(rule, f"returned {index} from choose, but had {size} to choose from")
    return index
