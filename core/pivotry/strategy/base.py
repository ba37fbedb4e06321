# cython: embedsignature=True, embedsignature.format=clinic
"""What all kinds of strategy share: a name and options."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

import cython  # noqa: F401

from pivotry.strategy.option import defaults_of, per_class, validate_options

if TYPE_CHECKING:
    INTERFACE_VERSION: int  # For type checkers only: base.pxd holds the number.


class Strategy:
    """Strategy(**options)\n--\n
    A named, configurable part of the solver. Each solve gets a fresh instance.

    Declare options as class attributes with `pivotry.Option`. `options` holds all their values.
    """

    name: ClassVar[str] = ""
    kind: ClassVar[str] = ""
    interface: ClassVar[int] = INTERFACE_VERSION  # noqa: F821

    def __cinit__(self) -> None:
        # Here, so that a subclass whose __init__ does not call ours has its defaults too.
        self.options: dict[str, Any] = defaults_of(type(self)).copy()

    def __init__(self, **options: Any) -> None:
        if options:
            self.options.update(validate_options(type(self), options))

    def figures(self) -> Mapping[str, float | str]:
        """The strategy's own numbers or texts, for `result.stats["figures"]`, when a solve ends."""
        return {}

    def __reduce__(self) -> tuple[Any, ...]:
        """Copy the options and the Python attributes. C fields hold the state of one solve."""
        return type(self)._rebuild, (self.options,), self.__getstate__()

    @classmethod
    def _rebuild(cls, options: Any) -> Any:
        """A method, so that a pickle names the strategy's class and nothing else."""
        strategy = cls.__new__(cls)
        strategy.options.update(options)
        configure(strategy)
        return strategy

    def __getstate__(self) -> Any:
        attributes = getattr(self, "__dict__", None) or None
        slots = {
            key: getattr(self, key)
            for cls in type(self).__mro__
            for key in vars(cls).get("__slots__", ())
            if not key.startswith("__") and hasattr(self, key)
        }
        return (attributes, slots) if slots else attributes

    def __repr__(self) -> str:
        options = ", ".join([f"{key}={value!r}" for key, value in self.options.items()])
        return f"{type(self).__name__}({options})"


def is_compiled(cls: Any) -> bool:
    """Whether the class itself, and not only a base, is an extension type with C methods."""
    return "__pyx_vtable__" in vars(cls)


def _compiled_base(cls: Any) -> Any:
    """The nearest extension type among a class and its bases: the one whose C methods run."""
    return next(filter(is_compiled, cls.__mro__))


compiled_base = per_class(_compiled_base)


def overrides(strategy: Any, base: Any, method: str) -> bool:
    """Whether a class or the instance replaces a plain method, so that its C twin will not do."""
    inherited = getattr(type(strategy), method) is getattr(base, method)
    return not inherited or method in getattr(strategy, "__dict__", ())


def configure(strategy: Any) -> None:
    """Let a compiled base read the options, which an `__init__` in Python may not have done."""
    compiled_base(type(strategy)).__init__(strategy, **strategy.options)
