"""Every error that Pivotry raises on purpose."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pivotry.model.result import Result


class PivotryError(Exception):
    """Bad input, config or plugin. The message names the cause."""


class ModelError(PivotryError, ValueError):
    """The data do not make a linear program, or do not fit the one at hand."""


class FormatError(PivotryError):
    """A file cannot be read or written."""


class ConfigError(PivotryError, ValueError):
    """An unknown name or key, or a value out of range."""


class PluginError(PivotryError):
    """A strategy failed to load, raised an exception or gave an invalid answer."""


class SingularError(PivotryError):
    """A matrix that must be factorized has no inverse."""


class OutOfMemoryError(PivotryError, MemoryError):
    """The model or its factors do not fit in memory."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a solve. `result` has the status `interrupted` and the basis reached.

    During `explain`, `result` is the one being explained, and `explanation` the conflict so far.
    """

    explanation: Any = None

    def __init__(self, result: "Result") -> None:
        super().__init__(result)
        self.result = result


def require_type(value: object, cls: type) -> None:
    """Refuse an argument that is not of this public class, as when two are swapped."""
    if not isinstance(value, cls):
        raise ModelError(f"expected a pivotry.{cls.__name__}, not {type(value).__name__}")
