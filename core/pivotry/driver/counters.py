"""Sums of the engines' counters. Compiled, as every solve pays for them."""

from typing import Any

import cython

# Each mean among the counters, with the count that it is a mean over.
_MEANS = {
    "mean_factor_nonzeros": "factorizations",
    "mean_iteration_nonzeros": "updates",
    "mean_growth_percent": "updates",
}


def idle() -> dict[str, Any]:
    """The counters that every result has, even if no engine ran."""
    return {"factorizations": 0, "updates": 0, **dict.fromkeys(_MEANS, 0.0), "refactor_reasons": {}}


def add(total: dict[str, Any], counters: dict[str, Any]) -> dict[str, Any]:
    """Add to `total` in place, and return it."""
    for mean, count in _MEANS.items():
        if mean in counters:
            before: cython.double = total.get(count, 0)
            more: cython.double = counters[count]
            amount: cython.double = total.get(mean, 0.0) * before + counters[mean] * more
            total[mean] = amount / (before + more) if before + more else 0.0
    for key, value in counters.items():
        if isinstance(value, dict):
            part = total.setdefault(key, {})
            for name, number in value.items():
                _add_number(part, name, number)
        elif key not in _MEANS:
            _add_number(total, key, value)
    return total


@cython.cfunc
def _add_number(total: dict[str, Any], key: Any, value: Any) -> cython.int:
    before = total.get(key)
    if before is None:
        total[key] = value
    elif value:
        total[key] = before + value
    return 0
