"""What there is to say about some data as they come into a model."""

from __future__ import annotations

import sys
import warnings
from types import FrameType

# A loop of edits must not make every result longer than the last.
_MOST_WARNINGS = 20


class Remarks:
    """Collected while the data are read, and given out only once they are accepted."""

    rounded = ""
    warnings: tuple[str, ...] = ()
    _doubts: tuple[str, ...] = ()

    def note(self, message: str) -> None:
        """Something for the model's results to repeat."""
        self.warnings += (message,)

    def doubt(self, message: str) -> None:
        """A reading that may not be the one meant. The caller gets a Python warning too."""
        self.note(message)
        self._doubts += (message,)

    def give_out(self, earlier: tuple[str, ...]) -> tuple[str, ...]:
        """Warn the caller, and return the model's warnings."""
        for message in dict.fromkeys(self._doubts):
            warnings.warn(message, stacklevel=_caller_level())
        new = [message for message in dict.fromkeys(self.warnings) if message not in earlier]
        return (*earlier, *new[: max(0, _MOST_WARNINGS - len(earlier))])


def _caller_level() -> int:
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("pivotry."):
        frame, level = frame.f_back, level + 1
    return level
