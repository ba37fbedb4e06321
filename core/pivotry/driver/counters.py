"""Sums and differences of the engines' counters. Compiled, as every solve pays for them."""

from typing import Any

import cython

# Each mean among the counters, with the count that it is a mean over.
_MEANS = {"mean_factor_nonzeros": "factorizations", "mean_growth_percent": "updates"}
IDLE = {"factorizations": 0, "updates": 0, **dict.fromkeys(_MEANS, 0.0)}


def add(total: dict[str, Any], counters: dict[str, Any], sign: cython.int = 1) -> dict[str, Any]:
    """Add to `total` in place, or with a negative sign subtract, and return it."""
    for mean, count in _MEANS.items():
        if mean in counters:
            before: cython.double = total.get(count, 0)
            more: cython.double = sign * counters[count]
            amount: cython.double = total.get(mean, 0.0) * before + counters[mean] * more
            total[mean] = amount / (before + more) if before + more else 0.0
    for key, value in counters.items():
        if isinstance(value, dict):
            add(total.setdefault(key, {}), value, sign)
        elif key not in _MEANS:
            total[key] = total.get(key, 0) + value if sign > 0 else total.get(key, 0) - value
    return total
