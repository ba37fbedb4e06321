"""Which strategies a solve uses, and its other settings."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

import attrs

from pivotry.errors import ConfigError, PivotryError
from pivotry.strategy.choice import Choice
from pivotry.strategy.option import Option
from pivotry.strategy.registry import KINDS
from pivotry.strategy.spelling import advice

DEFAULTS: dict[str, Any] = {
    "scaler": "geometric-max",
    "pivot_search": "suhl",
    "updater": "forrest-tomlin",
    "refactor": ["work-clock"],
}

PRESETS: dict[str, dict[str, Any]] = {
    "paper": {
        "scaler": "geometric-max",
        "pivot_search": "lower-bound",
        "updater": "reid",
        "refactor": ["input-density", "min-diagonal"],
    },
}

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
}
_LIMITS = ("time_limit", "iteration_limit")
# Every field in order, with the defaults of those that are not strategies.
_FIELDS = dict.fromkeys(KINDS) | {
    key: None if key in _LIMITS else option.default for key, option in _SETTINGS.items()
}

KEYS = (*KINDS, "preset", *_SETTINGS)


class Strategies(NamedTuple):
    """Fresh instances for one solve."""

    scaler: Any
    pivot_search: Any
    updater: Any
    refactor: list[Any]


@attrs.frozen(init=False, repr=False, slots=False)
class Config:
    """The validated settings of a solve. docs/configuration.md describes each key.

    A strategy is given as a name, a table such as `{"name": "limited", "columns": 3}`, a class
    or an instance. `refactor` takes one or a list. `preset` fills the keys that are not given.
    """

    scaler: Choice
    pivot_search: Choice
    updater: Choice
    refactor: tuple[Choice, ...]
    method: str
    presolve: bool
    time_limit: float | None
    iteration_limit: int | None
    seed: int
    pivot_threshold: float
    primal_tolerance: float
    dual_tolerance: float

    def __init__(self, /, **keys: Any) -> None:
        fields = _validate(keys)
        for kind in KINDS:
            if kind not in fields:
                fields[kind] = _default(kind)
        vars(self).update(_FIELDS, **fields)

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
        return Strategies(
            self.scaler.create(),
            self.pivot_search.create(),
            self.updater.create(),
            [policy.create() for policy in self.refactor],
        )

    def to_dict(self) -> dict[str, Any]:
        """Every name, option and setting, fit for JSON. `Config(**that)` gives this config."""
        return vars(self) | {
            "scaler": self.scaler.to_dict(),
            "pivot_search": self.pivot_search.to_dict(),
            "updater": self.updater.to_dict(),
            "refactor": [policy.to_dict() for policy in self.refactor],
        }

    def __getstate__(self) -> dict[str, Any]:
        """A choice goes as its source and options, so that no internal class is named."""
        return {key: _packed(value) if key in KINDS else value for key, value in vars(self).items()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """No name is looked up, as its class may be registered later. New keys get defaults."""
        vars(self).update(_FIELDS, **state)
        for kind in KINDS:
            vars(self)[kind] = _unpacked(kind, state[kind]) if kind in state else _default(kind)

    def __repr__(self) -> str:
        """Only what differs from the defaults."""
        plain = vars(Config())
        changed = [f"{key}={value!r}" for key, value in vars(self).items() if value != plain[key]]
        return f"Config({', '.join(changed)})"


def as_config(config: Config | Mapping[str, Any] | None = None, **keys: Any) -> Config:
    """`config`, or the defaults, with `keys` on top. Only what changes is validated."""
    if config is None:
        return Config(**keys)
    if not isinstance(config, Config):
        if not isinstance(config, Mapping):
            raise ConfigError(f"config must be a pivotry.Config or a dict, but is {config!r}")
        config = Config(**{str(key): value for key, value in config.items()})
    if not keys:
        return config
    merged = Config.__new__(Config)
    vars(merged).update(vars(config), **_validate(keys))
    return merged


def _packed(chosen: Any) -> Any:
    if isinstance(chosen, tuple):
        return tuple(map(_packed, chosen))
    return {"source": chosen.source, "given": chosen.given}


def _unpacked(kind: str, packed: Any) -> Any:
    if isinstance(packed, tuple):
        return tuple([_unpacked(kind, one) for one in packed])
    # Older pickles hold the choices themselves.
    return packed if isinstance(packed, Choice) else Choice(kind, **packed)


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
            if value is None:
                fields[key] = _default(key)
            else:
                fields[key] = _policies(value) if key == "refactor" else Choice.parse(key, value)
        elif key != "preset":
            raise ConfigError(f"unknown key {key!r}. {advice(key, KEYS)}")
    return fields


def _policies(value: object) -> tuple[Choice, ...]:
    policies = value if isinstance(value, list | tuple) else [value]
    if not policies:
        raise ConfigError("refactor needs at least one policy")
    return tuple([Choice.parse("refactor", policy) for policy in policies])
