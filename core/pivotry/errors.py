"""Every error that Pivotry raises on purpose."""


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


# In the other order `__new__` cannot be called, as Dask does to unpickle a worker's exception.
class OutOfMemoryError(MemoryError, PivotryError):
    """The model or its factors do not fit in memory."""


def require_type(value: object, cls: type) -> None:
    """Refuse an argument that is not of this public class, as when two are swapped."""
    if not isinstance(value, cls):
        raise ModelError(f"expected a pivotry.{cls.__name__}, not {type(value).__name__}")
