"""Which strategies a solve uses, and its other settings."""

from __future__ import annotations

import math
import os
from collections import namedtuple
from collections.abc import Callable, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any

import attrs

from pivotry.errors import ConfigError, PivotryError
from pivotry.strategy.choice import Choice
from pivotry.strategy.kinds import KINDS, Kind
from pivotry.strategy.option import Option
from pivotry.strategy.spelling import advice

DEFAULTS: dict[str, Any] = {key: kind.default for key, kind in KINDS.items()}
PRESETS: dict[str, dict[str, Any]] = {
    name: {key: kind.presets[name] for key, kind in KINDS.items() if name in kind.presets}
    for name in sorted({name for kind in KINDS.values() for name in kind.presets})
}
# Each kind's key, and whether it has a list. Every solve walks this, so it holds plain values.
_SHAPES = [(key, kind.many) for key, kind in KINDS.items()]

# Tolerances run from just above rounding error to where an answer stops meaning much.
_TOLERANCE = Option(1e-7, minimum=1e-12, maximum=1e-2)
_PRESET = Option("paper", choices=tuple(PRESETS))
_SETTINGS: dict[str, Option[Any]] = {
    "method": Option("auto", choices=("auto", "dual", "primal")),
    "presolve": Option(True),
    "time_limit": Option(0.0, minimum=0),
    "iteration_limit": Option(0, minimum=0, maximum=10**18),
    "seed": Option(0, minimum=0),
    "pivot_threshold": Option(0.1, above=0, maximum=1),
    "primal_tolerance": _TOLERANCE,
    "dual_tolerance": _TOLERANCE,
    "exact": Option(False),
    "perturb": Option(True),
    "threads": Option(1, minimum=1, maximum=1024),
}
_LIMITS = ("time_limit", "iteration_limit")
# Every field in order, with the defaults of those that are not strategies.
_FIELDS = dict.fromkeys(KINDS) | {
    key: None if key in _LIMITS else option.default for key, option in _SETTINGS.items()
}

KEYS = (*KINDS, "preset", *_SETTINGS)


class Strategies(namedtuple("Strategies", KINDS)):  # type: ignore[misc]
    """Fresh instances for one solve: under each kind's key, one or a list."""

    __slots__ = ()

    if TYPE_CHECKING:

        def __getattr__(self, kind: str) -> Any: ...


@attrs.frozen(these={key: attrs.field() for key in _FIELDS}, init=False, repr=False, slots=False)
class Config:
    """The validated settings of a solve. The manual's page Configuration describes each key.

    A strategy is given as a name, a table such as `{"name": "limited", "columns": 3}`, a class
    or an instance. `refactor` and `start` take one or a list. `preset` fills the keys that are not
    given.
    """

    # The fields come from the tables. These are the types of those that code reads by name.
    scaler: Choice
    pivot_search: Choice
    updater: Choice
    refactor: tuple[Choice, ...]
    pricing: Choice
    ratio_test: Choice
    start: tuple[Choice, ...]
    method: str
    presolve: bool
    time_limit: float | None
    iteration_limit: int | None
    seed: int
    pivot_threshold: float
    primal_tolerance: float
    dual_tolerance: float
    exact: bool
    perturb: bool
    threads: int

    def __init__(self, /, **keys: Any) -> None:
        fields = _validate(keys)
        for kind in KINDS:
            if kind not in fields:
                fields[kind] = _default(kind)
        self.__dict__.update(_FIELDS | fields)

    @classmethod
    def from_file(cls, path: str | os.PathLike[str], /, **keys: Any) -> Config:
        """Read a TOML file, or its `[tool.pivotry]` table. `keys` win over the file."""
        from pivotry.strategy.config_file import read_keys

        given = _validate(keys)
        stored = {key: value for key, value in read_keys(path).items() if key not in given}
        try:
            return cls(**stored | given)
        except PivotryError as error:
            raise type(error)(f"{path}: {error}") from None

    def create(self) -> Strategies:
        """Fresh instances of the chosen strategies."""
        fields, made = self.__dict__, []
        for key, many in _SHAPES:
            made.append([one.create() for one in fields[key]] if many else fields[key].create())
        return tuple.__new__(Strategies, made)

    def to_dict(self) -> dict[str, Any]:
        """Every name, option and setting, fit for JSON. `Config(**that)` gives this config."""
        record = self.__dict__.copy()
        for key, many in _SHAPES:
            record[key] = [one.to_dict() for one in record[key]] if many else record[key].to_dict()
        return record

    def __getstate__(self) -> dict[str, Any]:
        """A choice goes as its source and options, so that no internal class is named."""
        return vars(self) | _mapped(self, lambda one: {"source": one.source, "given": one.given})

    def __setstate__(self, state: dict[str, Any]) -> None:
        """No name is looked up, as its class may be registered later. New keys get defaults."""
        vars(self).update(_FIELDS, **state)
        for key, kind in KINDS.items():
            saved = kind.each(state[key] if key in state else _default(key))
            # Older pickles hold the choices themselves.
            chosen = [one if isinstance(one, Choice) else Choice(key, **one) for one in saved]
            vars(self)[key] = kind.value(chosen)

    def __repr__(self) -> str:
        """Only what differs from the defaults."""
        plain = vars(Config())
        changed = [f"{key}={value!r}" for key, value in vars(self).items() if value != plain[key]]
        return f"Config({', '.join(changed)})"


def as_config(config: Config | Mapping[str, Any] | None = None, **keys: Any) -> Config:
    """`config`, or the defaults, with `keys` on top. Only what changes is validated."""
    if config is None:
        return Config(**keys) if keys else _plain_config()
    if not isinstance(config, Config):
        if not isinstance(config, Mapping):
            raise ConfigError(f"config must be a pivotry.Config or a dict, but is {config!r}")
        config = Config(**{str(key): value for key, value in config.items()})
    if not keys:
        return config
    merged = Config.__new__(Config)
    vars(merged).update(vars(config), **_validate(keys))
    return merged


def copy_record(record: dict[str, Any]) -> dict[str, Any]:
    """A deep copy of what `Config.to_dict` gave."""
    record = record.copy()
    for key, many in _SHAPES:
        record[key] = [*map(dict.copy, record[key])] if many else record[key].copy()
    return record


def choices(config: Config) -> list[Choice]:
    """Every chosen strategy, in the order of the kinds."""
    return [one for key, kind in KINDS.items() for one in kind.each(getattr(config, key))]


def create_default(kind: str) -> Any:
    """A fresh instance of a kind's default, or of the first of its defaults."""
    return KINDS[kind].each(_default(kind))[0].create()


def with_choices(config: Config, change: Callable[[Choice], Choice]) -> Config:
    """`config` with `change(choice)` in the place of each choice."""
    return as_config(config, **_mapped(config, change))


def with_choice(config: Config, old: Choice, new: Choice) -> Config:
    return with_choices(config, lambda one: new if one is old else one)


def _mapped(config: Config, function: Callable[[Choice], object]) -> dict[str, Any]:
    return {
        key: kind.value([function(one) for one in kind.each(getattr(config, key))])
        for key, kind in KINDS.items()
    }


@cache
def _plain_config() -> Config:
    return Config()


@cache
def _default(kind: str) -> Any:
    return _validate({kind: DEFAULTS[kind]})[kind]


def _validate(keys: dict[str, Any]) -> dict[str, Any]:
    """The fields that `keys` set. None stands for a key's default."""
    if keys.get("preset") is not None:
        given = {key: value for key, value in keys.items() if value is not None or key not in KINDS}
        keys = PRESETS[_PRESET.validate(keys["preset"], "preset")] | given
    fields: dict[str, Any] = {}
    for key, value in keys.items():
        if key in _SETTINGS:
            unset = value is None or (
                key in _LIMITS and isinstance(value, float) and value == math.inf
            )
            fields[key] = _FIELDS[key] if unset else _SETTINGS[key].validate(value, key)
        elif key in KINDS:
            fields[key] = _default(key) if value is None else _parse(KINDS[key], value)
        elif key != "preset":
            raise ConfigError(f"unknown key {key!r}. {advice(key, KEYS)}")
    return fields


def _parse(kind: Kind, value: object) -> Choice | tuple[Choice, ...]:
    if not kind.many:
        return Choice.parse(kind.key, value)
    listed = value if isinstance(value, list | tuple) else [value]
    if not listed:
        raise ConfigError(f"{kind.key} needs at least one {kind.noun.split()[-1]}")
    return tuple([Choice.parse(kind.key, one) for one in listed])
