"""The configs that a study compares, and the crossing of what `--vary` lists."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any, TypeAlias

import attrs

from pivotry.errors import ConfigError
from pivotry.strategy.config import KEYS, Config, as_config, choices, with_choice
from pivotry.strategy.kinds import KINDS
from pivotry.strategy.option import options_of
from pivotry.strategy.registry import REGISTRY
from pivotry.strategy.spelling import advice, respell
from pivotry.study.planning import code
from pivotry.study.planning.names import (
    RESERVED,
    VARIABLE,
    changed_options,
    describe,
    differing,
    text,
    value_of,
)

Vary: TypeAlias = str | Iterable[str] | Mapping[str, Any]
Axes: TypeAlias = dict[str, list[Any] | None]

DEFAULTS, UNCHANGED = "defaults", "unchanged"


@attrs.frozen(eq=False, slots=False)
class Variant:
    label: str
    config: Config
    title: str = ""
    """What reports call it, if that is not its label."""

    @cached_property
    def code(self) -> str:
        return code.fingerprint(self.config)

    @cached_property
    def identity(self) -> str:
        """Equal for two variants that are bound to run alike."""
        return json.dumps([self.config.to_dict(), self.code], sort_keys=True)

    @cached_property
    def versions(self) -> dict[str, str]:
        return code.versions(self.config)

    @cached_property
    def sources(self) -> dict[str, str]:
        return code.sources(self.config)

    @cached_property
    def packed(self) -> bytes:
        return code.pack(self.config)


def axes(vary: Vary) -> Axes:
    """The values for each key, where None stands for all. Kinds and settings come first."""
    pairs: Iterable[tuple[str, Any]]
    if isinstance(vary, Mapping):
        pairs = vary.items()
    else:
        texts = [vary] if isinstance(vary, str) or not isinstance(vary, Iterable) else list(vary)
        if not all(isinstance(one, str) for one in texts):
            raise ConfigError(f'vary must be such as "updater" or {{"updater": [...]}}: {vary!r}')
        splits = [one.partition("=") for one in texts]
        pairs = [(key, values if equals else None) for key, equals, values in splits]
    found: Axes = {}
    for given, values in pairs:
        key = respell(str(given).strip(), KEYS)
        if key in RESERVED:
            raise ConfigError(f"{key} cannot be varied: give {RESERVED[key]}")
        if key not in KEYS and "." not in key:
            hint = advice(key, VARIABLE)
            raise ConfigError(f"cannot vary {key!r}. {hint} An option goes as NAME.OPTION=1,2.")
        if key in found:
            raise ConfigError(f"{key} is varied twice: list its values once, with commas")
        found[key] = _values(key, values)
    return dict(sorted(found.items(), key=lambda item: "." in item[0]))


def cross(base: Config, vary: Vary, separately: bool = False) -> list[Variant]:
    """Every combination, with the baseline first: `base` if it is among them, else the first.

    `separately` gives `base` with one change at a time instead.
    """
    listed = axes(vary)
    if not listed:
        raise ConfigError(f"say what to vary: one or more of {', '.join(KINDS)}")
    start = in_use(base)
    variants = [start] if separately else [Variant("", base)]
    for key, values in listed.items():
        if separately and (changes := alternatives(base, key, values)):
            variants += changes
        else:
            variants = _multiplied(variants, key, values)
    unique: dict[str, Variant] = {}
    for variant in variants:
        unique.setdefault(variant.identity, variant)
    if start.identity in unique:
        unique = {start.identity: start} | unique
    elif len(unique) == 1:
        names = [value_of(base, key) for key in listed if key in KINDS]
        unique = {start.identity: Variant(" / ".join(names) or start.label, base)} | unique
    if len(unique) == 1:
        raise ConfigError("there is nothing to compare: every variant is the config in use")
    return _named(list(unique.values()), separately)


def in_use(config: Config) -> Variant:
    """The config that a study sets out from."""
    usual = as_config(config, **dict.fromkeys(KINDS))
    if differing(config, usual):
        return Variant(UNCHANGED, config, "config in use")
    return Variant(DEFAULTS, config)


def alternatives(config: Config, key: str, values: list[Any] | None) -> list[Variant]:
    """`config` with each value for one key, each labelled by that value."""
    if "." in key:
        return _options(config, key, values or [])
    if key not in KINDS:
        settings = [as_config(config, **{key: _typed(value)}) for value in values or ()]
        return [Variant(f"{key}={text(getattr(one, key))}", one) for one in settings]
    kind, current = KINDS[key], getattr(config, key)
    if values is None:
        values = [current, *(cls.name for cls in REGISTRY.classes(key))]
    found = []
    for value in values:
        if kind.many and isinstance(value, str) and not REGISTRY.named(key, value):
            value = value.split("+")
        chosen = getattr(as_config(config, **{key: value}), key)
        # A strategy that the config already has keeps its options, unless others are given.
        kept = {one.source: one for one in kind.each(current) if isinstance(one.source, str)}
        merged = [
            kept.get(one.source, one) if isinstance(one.source, str) and not one.given else one
            for one in kind.each(chosen)
        ]
        new = as_config(config, **{key: kind.value(merged)})
        found.append(Variant(value_of(new, key), new))
    return found


def _named(variants: list[Variant], separately: bool) -> list[Variant]:
    """Each gets a label and a title that no other has. A title names the kinds."""
    configs = [one.config for one in variants]
    base, varied, options = configs[0], differing(*configs), changed_options(configs)
    titles = []
    for one in variants:
        keys = differing(base, one.config) if separately and len(varied) > 1 else varied
        titles.append(describe(one.config, keys, options) or one.title or one.label)
    labels = _numbered(one.label for one in variants)
    return list(map(Variant, labels, configs, _numbered(titles)))


def _numbered(names: Iterable[str]) -> Iterator[str]:
    seen: Counter[str] = Counter()
    for name in names:
        seen[name] += 1
        yield f"{name} #{seen[name]}" if seen[name] > 1 else name


def _multiplied(variants: list[Variant], key: str, values: list[Any] | None) -> list[Variant]:
    """An option concerns only the variants whose strategy has it. The others stay."""
    groups = [
        [_joined(old, new) for new in alternatives(old.config, key, values)] for old in variants
    ]
    if not any(groups):
        raise _no_such_option(key, [old.config for old in variants])
    return [new for old, group in zip(variants, groups, strict=True) for new in group or [old]]


def _values(key: str, values: Any) -> list[Any] | None:
    if values is None:
        if key in KINDS:
            return None
        raise ConfigError(f"give the values of {key} to compare, as {key}=A,B")
    if isinstance(values, str):
        values = [value.strip() for value in values.split(",") if value.strip()]
    single = isinstance(values, Mapping) or not isinstance(values, Iterable)
    listed = [values] if single else list(values)
    if not listed:
        raise ConfigError(f"no value is listed for {key}")
    return listed


def _options(config: Config, key: str, values: list[Any]) -> list[Variant]:
    owner, _, option = key.rpartition(".")
    having = [
        choice
        for choice in choices(config)
        if choice.is_called(owner) and respell(option, choice.options) in choice.options
    ]
    if len(having) > 1:
        paths = " or ".join(f"{choice.name}.{option}" for choice in having)
        raise ConfigError(f"{key} is ambiguous: say {paths}")
    if not having:
        return []
    old = having[0]
    option = respell(option, old.options)
    is_text = options_of(old.cls)[option].type is str
    found = []
    for value in values:
        new = old.with_options({option: value if is_text else _typed(value)})
        label = f"{option}={text(new.options[option])}"
        found.append(Variant(label, with_choice(config, old, new)))
    return found


def _no_such_option(key: str, configs: list[Config]) -> ConfigError:
    chosen = [choice for config in configs for choice in choices(config)]
    valid = dict.fromkeys(f"{one.name}.{option}" for one in chosen for option in one.options)
    return ConfigError(f"{key} is not an option of a chosen strategy. {advice(key, valid)}")


def _joined(old: Variant, new: Variant) -> Variant:
    return Variant(f"{old.label} / {new.label}" if old.label else new.label, new.config)


def _typed(value: object) -> object:
    """The number or truth value that a text stands for, if any."""
    if not isinstance(value, str):
        return value
    for number in (int, float):
        with suppress(ValueError):
            return number(value)
    return {"true": True, "false": False}.get(value.lower(), value)
