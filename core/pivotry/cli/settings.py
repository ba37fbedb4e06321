"""The flags that make a config, for every command that solves."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import click

from pivotry.cli.paths import PATH
from pivotry.cli.terminal import note
from pivotry.errors import ConfigError
from pivotry.strategy.config import KEYS, PRESETS, Config, choices, with_choice
from pivotry.strategy.config_file import find_config
from pivotry.strategy.kinds import KINDS
from pivotry.strategy.option import options_of
from pivotry.strategy.spelling import advice, fold, respell

_FLAGS = [
    *(
        click.option(
            kind.flag,
            metavar="NAME[,NAME...]" if kind.many else "NAME",
            multiple=kind.many,
            help=kind.help,
        )
        for kind in KINDS.values()
    ),
    click.option("--preset", metavar="NAME", help=f"A set of strategies: {', '.join(PRESETS)}."),
    click.option(
        "--config",
        "config_file",
        metavar="FILE",
        type=PATH,
        help="Read this, not pivotry.toml or pyproject.toml.",
    ),
    click.option(
        "--set",
        "assignments",
        metavar="KEY=VALUE",
        multiple=True,
        help="Set a config key or an option: seed=1, scaler.passes=3.",
    ),
    click.option("--method", metavar="dual|primal|auto", help="Which simplex method to run."),
    click.option("--presolve/--no-presolve", default=None, help="Simplify the model first."),
    click.option(
        "--exact/--no-exact", default=None, help="Solve and prove in rational arithmetic."
    ),
    click.option(
        "--perturb/--no-perturb", default=None, help="Perturb costs and bounds before any stall."
    ),
    click.option("--threads", metavar="N", type=int, help="Let a start use N threads."),
    click.option("--time-limit", metavar="SECONDS", type=float, help="Stop after this long."),
    click.option("--iteration-limit", metavar="N", type=int, help="Stop after N iterations."),
]
_TOML_OPENERS = ("[", "{", '"', "'")
_WORDS = {"true": True, "false": False, "none": None}


def config_flags(function: Callable[..., None]) -> Callable[..., None]:
    """Add the flags to a command, which gets `config` and `config_file` in their place."""

    @functools.wraps(function)
    def wrapper(config_file: str | None, assignments: Sequence[str], **arguments: Any) -> None:
        keys = {key: arguments.pop(key) for key in KEYS if key in arguments}
        for key, kind in KINDS.items():
            if kind.many:
                keys[key] = _names(",".join(keys[key])) if keys[key] else None
        keys = {key: value for key, value in keys.items() if value is not None}
        path = find_config() if config_file is None else config_file
        config = _build(path, keys, assignments)
        if path is not None:
            note(f"Using the config in {path}")
        function(config=config, config_file=path, **arguments)

    decorated: Callable[..., None] = wrapper
    for flag in reversed(_FLAGS):
        decorated = flag(decorated)
    return decorated


def _build(path: Any, keys: dict[str, Any], assignments: Sequence[str]) -> Config:
    """The file, then the flags, then `--set`: first its keys, then the chosen ones' options."""
    options = []
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals or not key:
            raise ConfigError(f"--set takes KEY=VALUE, such as seed=1, but got {assignment!r}")
        owner, _, option = key.rpartition(".")
        if fold(option) == "name" and respell(owner, KINDS) in KINDS:
            key, owner = owner, ""
        if owner:
            options.append((owner, option, text))
            continue
        key = respell(key, KEYS)
        if key not in KEYS:
            raise ConfigError(f"--set: unknown key {key!r}. {advice(key, KEYS)}")
        if key in KINDS and not text.startswith(_TOML_OPENERS):
            keys[key] = _names(text) if KINDS[key].many else text
        else:
            keys[key] = _value(text)
    config = Config(**keys) if path is None else Config.from_file(path, **keys)
    for owner, option, text in options:
        config = _with_option(config, owner, option, text)
    return config


def _names(text: str) -> list[str]:
    return [name for name in text.split(",") if name.strip()]


def _value(text: str) -> Any:
    """A number, a truth value, a TOML list, table or string, or else the text itself."""
    for number in (int, float):
        with suppress(ValueError):
            return number(text)
    if text.startswith(_TOML_OPENERS):
        import tomllib

        try:
            return tomllib.loads(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            raise ConfigError(
                f'--set: {text!r} is not a TOML value, such as ["a", {{ name = "b", limit = 3 }}]'
            ) from None
    return _WORDS.get(text.lower(), text)


def _with_option(config: Config, owner: str, option: str, text: str) -> Config:
    """Set an option of the strategy that `owner` names: by its key, its name, or `key.name`."""
    chosen = choices(config)
    owners = [choice for choice in chosen if choice.is_called(owner)]
    if not owners:
        valid = [*KINDS, *(choice.name for choice in chosen)]
        raise ConfigError(f"--set: {owner!r} is not a chosen strategy. {advice(owner, valid)}")
    having = [choice for choice in owners if fold(option) in map(fold, choice.options)]
    if len(having) > 1:
        paths = " or ".join(f"{choice.kind}.{choice.name}.{option}" for choice in having)
        raise ConfigError(f"--set: {owner}.{option} is ambiguous: say {paths}")
    if not having:
        valid = [key for choice in owners for key in choice.options]
        raise ConfigError(f"--set: {owner} has no option {option!r}. {advice(option, valid)}")
    old = having[0]
    option = respell(option, old.options)
    is_text = options_of(old.cls)[option].type is str and not text.startswith(('"', "'"))
    return with_choice(config, old, old.with_options({option: text if is_text else _value(text)}))
