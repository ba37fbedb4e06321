"""What the strategies and settings of a config are called in a study."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from pivotry.strategy.choice import Choice
from pivotry.strategy.config import KEYS, Config, choices
from pivotry.strategy.kinds import KINDS
from pivotry.strategy.option import options_of

# The keys that a study sets itself, and what to use in their place.
RESERVED = {"seed": "the number of seeds", "time_limit": "one time limit", "preset": "its kinds"}
VARIABLE = [key for key in KEYS if key not in RESERVED]

# Options, each by its strategy's class and its key.
Options = Collection[tuple[type, str]]


def differing(*configs: Config) -> list[str]:
    """The keys in which they are not all alike."""
    first, *others = configs
    return [k for k in VARIABLE if any(getattr(one, k) != getattr(first, k) for one in others)]


def changed_options(configs: Iterable[Config]) -> Options:
    """Those that are not at their defaults in some config."""
    return {
        (one.cls, key) for config in configs for one in choices(config) for key in _changed(one)
    }


def describe(config: Config, keys: Iterable[str], also: Options = ()) -> str:
    """Such as "scaler=none / refactor=fixed-count(limit=5)"."""
    return " / ".join(f"{key}={value_of(config, key, also)}" for key in keys)


def value_of(config: Config, key: str, also: Options = ()) -> str:
    value = getattr(config, key)
    if key not in KINDS:
        return text(value)
    return "+".join(with_options(choice, also) for choice in KINDS[key].each(value))


def with_options(choice: Choice, also: Options = ()) -> str:
    """Its name, with the options that are not at their defaults, and those in `also`."""
    changed = _changed(choice)
    shown = [
        f"{key}={text(value)}"
        for key, value in choice.options.items()
        if key in changed or (choice.cls, key) in also
    ]
    return f"{choice.name}({', '.join(shown)})" if shown else str(choice.name)


def _changed(choice: Choice) -> list[str]:
    declared = options_of(choice.cls)
    return [key for key, value in choice.options.items() if value != declared[key].default]


def text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)
