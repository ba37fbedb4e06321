"""The configs that are one change away from another."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from pivotry.errors import ConfigError
from pivotry.strategy.config import Config, as_config, choices, with_choice
from pivotry.strategy.kinds import KINDS
from pivotry.strategy.option import defaults_of, options_of
from pivotry.study.planning.names import differing
from pivotry.study.planning.variants import Axes, alternatives

_ORDER = sorted(KINDS, key=lambda key: -KINDS[key].effect)
_SETTINGS: dict[str, list[Any]] = {"method": ["primal"], "presolve": [False]}


def neighbours(leader: Callable[[], Config], origin: Config, axes: Axes | None) -> Iterator[Config]:
    """Lazily, so that each group starts from the leader of the moment.

    Without `axes`: every kind, the settings that `origin` leaves alone, and then every option.
    """
    chosen = differing(origin, Config())
    unset = {key: values for key, values in _SETTINGS.items() if key not in chosen}
    for key, values in (axes or dict.fromkeys(_ORDER) | unset).items():
        yield from (one.config for one in alternatives(leader(), key, values))
    for choice in choices(leader()) if axes is None else ():
        for option, value in choice.options.items():
            key = f"{choice.kind}.{choice.name}.{option}"
            for other in _around(value, options_of(choice.cls)[option].choices):
                try:
                    found = alternatives(leader(), key, [other])
                except ConfigError:
                    continue  # Out of the option's range.
                yield from (one.config for one in found)


def reversals(config: Config, origin: Config) -> Iterator[Config]:
    """`config` with one of its changes taken back: a key, or an option."""
    for key in differing(config, origin):
        yield as_config(config, **{key: getattr(origin, key)})
    before = {one.cls: one.options for one in choices(origin)}
    for choice in choices(config):
        for option, value in before.get(choice.cls, defaults_of(choice.cls)).items():
            if choice.options[option] != value:
                yield with_choice(config, choice, choice.with_options({option: value}))


def _around(value: Any, texts: Sequence[str]) -> list[Any]:
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, str):
        return list(texts)
    return [value * 2, value // 2 if isinstance(value, int) else value / 2]
