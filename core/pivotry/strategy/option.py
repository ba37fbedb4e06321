"""Typed, validated settings."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from copy import copy
from functools import lru_cache
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar, overload

import numpy as np

from pivotry.errors import ConfigError, PluginError
from pivotry.strategy.option_reader import OptionReader
from pivotry.strategy.spelling import advice, respell

if TYPE_CHECKING:
    from pivotry.strategy.base import Strategy

_Result = TypeVar("_Result")
_Value = TypeVar("_Value", bool, int, float, str)

# Compiled strategies keep their integers in C ints.
LARGEST_INT = 2**31 - 1
RESERVED = ("name", "kind", "options", "interface")

_NOUNS = {bool: "true or false", int: "a whole number", float: "a finite number", str: "text"}


def per_class(function: Callable[[type], _Result]) -> Callable[[type], _Result]:
    """Cache what is worked out from a class, as every solve asks for it."""
    return lru_cache(maxsize=1024)(function)


class Option(OptionReader, Generic[_Value]):
    """A setting of a strategy, declared as a class attribute and read as `self.limit`:

        limit = pivotry.Option(100, "Updates between factorizations.", minimum=1)

    Its type is that of its default: bool, int, float or str. `minimum` and `maximum` are
    inclusive, `above` and `below` are exclusive, and `choices` lists the texts allowed.
    """

    def __init__(
        self,
        default: _Value,
        help: str = "",
        *,
        minimum: float | None = None,
        maximum: float | None = None,
        above: float | None = None,
        below: float | None = None,
        choices: tuple[str, ...] | list[str] = (),
    ) -> None:
        self.type: type = next((kind for kind in _NOUNS if isinstance(default, kind)), object)
        if self.type is object:
            raise PluginError(f"an option's default must be a bool, int, float or str: {default!r}")
        if choices and self.type is not str:
            raise PluginError(f"only a text option has choices, but the default is {default!r}")
        self.name = ""
        self.help = help
        self.minimum, self.maximum, self.above, self.below = minimum, maximum, above, below
        self.choices = tuple(choices)
        self.default: _Value = self.validate(default, "an option's default")

    if TYPE_CHECKING:

        @overload
        def __get__(self, strategy: None, owner: type) -> Self: ...
        @overload
        def __get__(self, strategy: Strategy, owner: type) -> _Value: ...
        def __get__(self, strategy: Strategy | None, owner: type) -> Any: ...

    def __set__(self, strategy: Strategy, value: _Value) -> None:
        strategy.options[self.name] = self.validate(value, f"option {self.name}")

    def __repr__(self) -> str:
        return f"<Option: {self.allowed}, default {self.default!r}>"

    @property
    def allowed(self) -> str:
        """The type and the range, in words."""
        if self.choices:
            return "one of " + ", ".join(self.choices)
        limits = {
            "at least": self.minimum,
            "above": self.above,
            "at most": self.maximum,
            "below": self.below,
        }
        bounds = " and ".join(f"{word} {at:.12g}" for word, at in limits.items() if at is not None)
        return _NOUNS[self.type] + (f", {bounds}" if bounds else "")

    def validate(self, value: object, key: str) -> _Value:
        """`value` in this option's own type. A ConfigError names `key` and the range."""
        typed: Any = value if type(value) is self.type else _convert(value, self.type)
        if typed is None:
            valid = False
        elif self.choices:
            typed = respell(typed, self.choices)
            if typed not in self.choices:
                raise ConfigError(f"{key} cannot be {value!r}. {advice(value, self.choices)}")
            valid = True
        else:
            valid = self.type in (bool, str) or self._holds(typed)
        if not valid:
            raise ConfigError(f"{key} must be {self.allowed}, but is {value!r}")
        if self.type is int and self.maximum is None and abs(typed) > LARGEST_INT:
            raise ConfigError(f"{key} must be at most {LARGEST_INT} in size, but is {value!r}")
        result: _Value = typed
        return result

    def _holds(self, number: float) -> bool:
        return (
            -math.inf < number < math.inf
            and (self.minimum is None or number >= self.minimum)
            and (self.maximum is None or number <= self.maximum)
            and (self.above is None or number > self.above)
            and (self.below is None or number < self.below)
        )


def _convert(value: object, kind: Any) -> object:
    """`value` as a `kind`, or None where that would change its meaning."""
    if isinstance(value, bool | np.bool_):
        return bool(value) if kind is bool else None
    if isinstance(value, str):
        return str(value) if kind is str else None
    if isinstance(value, Real) and kind in (int, float):
        try:
            exact = kind is float or isinstance(value, Integral) or float(value).is_integer()
            return kind(value) if exact else None
        except OverflowError:
            return None
    return None


@per_class
def options_of(cls: type) -> Mapping[str, Option[Any]]:
    """The options of a strategy class, inherited ones first."""
    options: dict[str, Option[Any]] = {}
    for owner in reversed(cls.__mro__):
        for key, declared in list(vars(owner).items()):
            option = declared
            if not isinstance(declared, Option):
                if key not in options:
                    continue
                # A subclass that says `limit = 50` gives the inherited option another default.
                option = copy(options[key])
                option.default = option.validate(declared, f"{owner.__name__}.{key}")
            elif key in RESERVED:
                raise PluginError(f"{owner.__name__} cannot call an option {key!r}")
            elif declared.name not in ("", key):
                option = copy(declared)
            # Named here, as Python does not tell the attributes of a compiled class their names.
            option.name = key
            if option is not declared:
                setattr(owner, key, option)
            options[key] = option
    return options


@per_class
def defaults_of(cls: type) -> dict[str, Any]:
    return {key: option.default for key, option in options_of(cls).items()}


@per_class
def name_of(cls: type) -> str:
    """A name is not inherited: a subclass of `suhl` is another strategy."""
    return str(vars(cls).get("name") or cls.__name__)


def validate_options(cls: type, values: Mapping[str, object]) -> dict[str, Any]:
    options = options_of(cls)
    valid = {}
    for key, value in values.items():
        if key not in options:
            raise ConfigError(f"{name_of(cls)!r} has no option {key!r}. {advice(key, options)}")
        valid[key] = options[key].validate(value, f"option {key} of {name_of(cls)!r}")
    return valid
