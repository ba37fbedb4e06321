"""What the strategies and settings of a config are called in a study."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from pivotry.strategy.choice import Choice
from pivotry.strategy.config import KEYS, Config, choices
from pivotry.strategy.kinds import KINDS
from pivotry.strategy.option import options_of

# The keys that a study sets itself, and what to use in their place.
RESERVED = {"seed": "the number of seeds", "time_limit": "one time limit", "preset": "its kinds"}
VARIABLE = [key for key in KEYS if key not in RESERVED]


def differing(*configs: Config) -> list[str]:
    """The keys in which they are not all alike."""
    first, *others = configs
    return [k for k in VARIABLE if any(getattr(one, k) != getattr(first, k) for one in others)]


def describe(config: Config, keys: Iterable[str], among: Sequence[Config] = ()) -> str:
    """Such as "scaler=none / refactor=fixed-count(limit=5)"."""
    return " / ".join(f"{key}={value_of(config, key, among)}" for key in keys)


def value_of(config: Config, key: str, among: Sequence[Config] = ()) -> str:
    value = getattr(config, key)
    if key not in KINDS:
        return text(value)
    return "+".join(with_options(choice, among) for choice in KINDS[key].each(value))


def with_options(choice: Choice, among: Sequence[Config] = ()) -> str:
    """Its name, with the options that are not at their defaults, or differ among the configs."""
    declared = options_of(choice.cls)
    siblings = [one for config in among for one in choices(config) if one.cls is choice.cls]
    shown = [
        f"{key}={text(value)}"
        for key, value in choice.options.items()
        if value != declared[key].default or any(one.options[key] != value for one in siblings)
    ]
    return f"{choice.name}({', '.join(shown)})" if shown else str(choice.name)


def text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)
