"""Fields that are made when they are first read, as most solves in a loop never read them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

_Class = TypeVar("_Class", bound=type)


def deferred(field: str) -> Callable[[_Class], _Class]:
    """Let an instance of a frozen class lack `field`, and hold `_field = function, *arguments` to
    make it from. A copy or a pickle always has the field itself.
    """

    def decorate(cls: _Class) -> _Class:
        descriptor = _Deferred(field)
        setattr(cls, field, descriptor)
        cls.__getstate__ = lambda self: descriptor.state(self)  # type: ignore[assignment, method-assign, misc]
        return cls

    return decorate


# Having no `__set__`, this is passed by once the instance has the field. A docstring here would be
# shown as the field's.
class _Deferred:
    def __init__(self, field: str) -> None:
        self.field, self.recipe = field, f"_{field}"

    def __get__(self, instance: object, owner: type) -> Any:
        return self if instance is None else self.state(instance)[self.field]

    def state(self, instance: object) -> dict[str, Any]:
        """In this order, threads that race all get the same value."""
        state = vars(instance)
        if recipe := state.get(self.recipe):
            function, *arguments = recipe
            state.setdefault(self.field, function(*arguments))
            state.pop(self.recipe, None)
        return state
