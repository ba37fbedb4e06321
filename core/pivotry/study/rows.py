"""The record of one run, which is all that passes from running a study to reporting on it."""

from typing import Any, TypeAlias

Row: TypeAlias = dict[str, Any]

# Its `mode`.
SOLVE, REPLAY = "solve", "replay"
# Its `status`, where that is not a solve's.
REPLAYED, ERROR, CRASHED, WRONG = "replayed", "error", "crashed", "wrong"

# What a study can rank by, and the column that holds it.
RANKINGS = {"time": "seconds", "work": "work", "iterations": "iterations"}

_COURSE = ("iterations", "factorizations", "updates", "mean_factor_nonzeros", "work")


def same_course(first: Row, second: Row) -> bool:
    """Whether two runs made the same pivots, in the simplex method and in the factorizations.

    The counted work depends on every one of them, so two paths do not agree in it by chance.
    """
    finished = first["ok"] and second["ok"] and first.get("work") is not None
    return bool(finished) and all(first.get(key) == second.get(key) for key in _COURSE)


def strategy_key(kind: str, name: str) -> str:
    """What a strategy is called in a row's `actions`."""
    return f"{kind}={name}"
