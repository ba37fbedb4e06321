"""One chosen strategy: what it is and its options, from which each solve makes an instance."""

from __future__ import annotations

import copy
import inspect
from collections.abc import Mapping
from types import FunctionType
from typing import Any, TypeAlias

import attrs

from pivotry.errors import ConfigError
from pivotry.strategy.base import Strategy, configure
from pivotry.strategy.kinds import KINDS
from pivotry.strategy.option import defaults_of, name_of, options_of, validate_options
from pivotry.strategy.registry import REGISTRY, blame, check_class, describe
from pivotry.strategy.spelling import fold, respell

Source: TypeAlias = str | type[Strategy] | Strategy


class _Label(str):
    """The recorded name of a class or instance. It is text to JSON, and here it runs again."""

    source: type[Strategy] | Strategy

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)

    def __deepcopy__(self, memo: object) -> _Label:
        return self


@attrs.frozen(eq=False, repr=False)
class Choice:
    """A name is looked up at each use, so it follows a class that is registered anew."""

    kind: str
    source: Source
    given: dict[str, Any]

    @classmethod
    def parse(cls, kind: str, value: object) -> Choice:
        """From a name, a table of a name and options, a class or an instance."""
        given: dict[Any, Any] = {}
        if isinstance(value, Choice) and value.kind == kind:
            return value
        if not isinstance(value, str) and isinstance(value, Mapping):
            given = {str(key): option for key, option in value.items()}
            name_key = "name" if "name" in given else respell("name", given)
            if name_key not in given:
                raise ConfigError(f"the table for {kind} needs a name, but is {given!r}")
            value = given.pop(name_key)
        if isinstance(value, _Label):
            value = value.source
        if isinstance(value, str):
            chosen = REGISTRY.find(kind, value)
            value = chosen.name
        else:
            chosen = value if isinstance(value, type) else type(value)
            if not issubclass(chosen, Strategy):
                raise ConfigError(
                    f"{kind} must be a name, a table, or a {KINDS[kind].noun} class or instance, "
                    f"but is {value!r}"
                )
            check_class(chosen)
            if chosen.kind != kind:
                raise ConfigError(f"{kind} cannot be the {describe(chosen)}")
        source: Any = value
        if given:
            known = options_of(chosen)
            spelled = {key if key in known else respell(key, known): given[key] for key in given}
            if len(spelled) < len(given):
                raise ConfigError(f"the table for {kind} gives an option twice: {given!r}")
            given = validate_options(chosen, spelled)
        return cls(kind, source, given)

    @property
    def cls(self) -> type[Strategy]:
        source = self.source
        if isinstance(source, str):
            return REGISTRY.find(self.kind, source)
        return source if isinstance(source, type) else type(source)

    @property
    def name(self) -> str:
        if isinstance(self.source, str):
            return self.source
        cls = self.cls
        name = name_of(cls)
        if any(other is not cls for other in REGISTRY.named(self.kind, name)):
            # A saved record must not run another strategy that has the same name.
            name = f"{cls.__module__}.{cls.__qualname__}"
        label = _Label(name)
        label.source = self.source
        return label

    @property
    def options(self) -> dict[str, Any]:
        """Every option's value."""
        source = self.source
        if isinstance(source, Strategy):
            return source.options | self.given
        return defaults_of(self.cls) | self.given

    def is_called(self, text: str) -> bool:
        """Whether this is its key, its name, or `key.name`, in any spelling."""
        return fold(text) in map(fold, (self.kind, self.name, f"{self.kind}.{self.name}"))

    def with_options(self, options: Mapping[str, object]) -> Choice:
        return Choice.parse(self.kind, {"name": self.source, **self.given, **options})

    def to_dict(self) -> dict[str, Any]:
        source = self.source
        if isinstance(source, str):  # The usual case, kept quick for tiny solves.
            return {"name": source, **defaults_of(REGISTRY.find(self.kind, source)), **self.given}
        return {"name": self.name, **self.options}

    def create(self) -> Any:
        """A fresh instance."""
        source = self.source
        cls = REGISTRY.find(self.kind, source) if isinstance(source, str) else self.cls
        try:
            if isinstance(source, Strategy):
                # The copy is built from the options, so put the given ones in a shallow one first.
                template = copy.copy(source) if self.given else source
                template.options.update(self.given)
                return copy.deepcopy(template)
            if isinstance(cls.__init__, FunctionType):
                return _construct(cls, self.given)
            return cls(**self.given)
        except BaseException as error:
            step = "copied" if isinstance(source, Strategy) else "created"
            blame(cls, error, f"could not be {step}:")
            raise

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Choice)
            and (self.kind, self.source) == (other.kind, other.source)
            and self.options == other.options
        )

    def __hash__(self) -> int:
        """By the name and not its class, which may be registered anew while this is a key."""
        return hash(self.source if isinstance(self.source, str) else self.cls)

    def __repr__(self) -> str:
        return repr({"name": self.source, **self.given} if self.given else self.source)


def _construct(cls: type[Strategy], options: dict[str, Any]) -> Strategy:
    """Give options to a class with an `__init__`, which may not take them or pass them on."""
    parameters = inspect.signature(cls.__init__).parameters if options else {}
    takes_all = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    strategy = cls.__new__(cls)
    strategy.options.update(options)
    taken = {key: value for key, value in options.items() if takes_all or key in parameters}
    cls.__init__(strategy, **taken)
    configure(strategy)
    return strategy
