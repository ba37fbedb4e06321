"""The record of one run, which is all that passes from running a study to reporting on it."""

from typing import Any, TypeAlias

Row: TypeAlias = dict[str, Any]

# Its `mode`.
SOLVE, REPLAY = "solve", "replay"
# Its `status`, where that is not a solve's.
REPLAYED, ERROR, CRASHED, WRONG = "replayed", "error", "crashed", "wrong"
