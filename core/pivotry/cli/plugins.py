"""`pivotry plugins`."""

from __future__ import annotations

import inspect
import json
import shlex
import shutil
from typing import Any

import click

from pivotry.cli.terminal import print_json, say, say_all, say_wrapped, warn
from pivotry.errors import ConfigError, PluginError
from pivotry.strategy.base import Strategy
from pivotry.strategy.kinds import KINDS, Kind
from pivotry.strategy.option import Option, options_of
from pivotry.strategy.registry import REGISTRY, describe_broken
from pivotry.strategy.spelling import advice, fold

# Longer lines are hard to read, however wide the terminal.
WIDEST = 100

_METHODS = ("dual", "primal")


@click.command("plugins")
@click.argument("name", required=False)
@click.option("--json", "as_json", is_flag=True, help="Print the list as JSON.")
def command(name: str | None, as_json: bool) -> None:
    """List the strategies and their options.

    NAME is a strategy to describe in full, such as devex, or a kind to list, such as pricing.
    """
    warn(f"the plugin {describe_broken(plugin)}" for plugin in REGISTRY.broken())
    warn(_clashes())
    found = {kind: _matching(kind, name) for kind in KINDS}
    if name is not None and not any(found.values()):
        valid = [*KINDS, *(cls.name for kind in KINDS for cls in REGISTRY.classes(kind))]
        raise ConfigError(f"no strategy or kind is called {name!r}. {advice(name, valid)}")
    listing = {kind: [_entry(cls) for cls in classes] for kind, classes in found.items()}
    if as_json:
        print_json(listing)
    else:
        _print(listing, name)


def _matching(kind: str, name: str | None) -> list[type[Strategy]]:
    if name is None or fold(name) == fold(kind):
        return REGISTRY.classes(kind)
    return REGISTRY.named(kind, name)


def _entry(cls: type[Strategy]) -> dict[str, Any]:
    package = REGISTRY.package(cls)
    kind = KINDS[cls.kind]
    description = inspect.cleandoc(cls.__doc__ or "")
    return {
        "name": cls.name,
        "summary": " ".join(description.split("\n\n")[0].split()),
        "description": description,
        "class": f"{cls.__module__}.{cls.__qualname__}",
        "methods": list(getattr(cls, "methods", ()) if kind.by_method else _METHODS),
        "options": {key: _option(option) for key, option in options_of(cls).items()},
        "distribution": package and package.name,
        "version": package and package.version,
        "default": cls.name in kind.each(kind.default),
    }


def _option(option: Option[Any]) -> dict[str, Any]:
    return {
        "type": option.type.__name__,
        "default": option.default,
        "allowed": option.allowed,
        "help": option.help,
    }


def _clashes() -> list[str]:
    messages = []
    for kind in KINDS:
        for cls in REGISTRY.classes(kind):
            try:
                REGISTRY.find(kind, cls.name)
            except PluginError as error:
                messages.append(str(error))
    return list(dict.fromkeys(messages))


def _print(listing: dict[str, list[dict[str, Any]]], name: str | None) -> None:
    for position, key in enumerate(key for key, entries in listing.items() if entries):
        kind = KINDS[key]
        if position:
            say()
        say(f"{kind.noun.capitalize()} ({kind.flag})", bold=True)
        _wrap(kind.help, 0, 0)
        for entry in listing[key]:
            _print_entry(entry)
            if name is not None and fold(name) == fold(entry["name"]):
                _print_details(kind, entry)


def _print_entry(entry: dict[str, Any]) -> None:
    marks = ["default"] * entry["default"]
    if len(entry["methods"]) < len(_METHODS):
        marks.append(f"{entry['methods'][0]} method only")
    mark = f" ({', '.join(marks)})" if marks else ""
    source = f"{entry['distribution']} {entry['version']}" if entry["version"] else "registered"
    say(f"  {entry['name']}{mark}  [{source}]", color="cyan")
    _wrap(entry["summary"], 6, 6)
    for key, option in entry["options"].items():
        _wrap(f"{key} = {json.dumps(option['default'])}: {option['help']} ({option['allowed']})")


def _print_details(kind: Kind, entry: dict[str, Any]) -> None:
    for paragraph in entry["description"].split("\n\n")[1:]:
        say()
        lines = paragraph.splitlines()
        if any(line.startswith(" ") for line in lines):  # A formula or a list keeps its lines.
            say_all([f"      {line}" for line in lines])
        else:
            _wrap(" ".join(lines), 6, 6)
    words = [kind.flag, entry["name"]]
    for key, option in list(entry["options"].items())[:1]:
        value = option["default"] if option["type"] == "str" else json.dumps(option["default"])
        words += ["--set", f"{entry['name']}.{key}={value}"]
    say()
    _wrap(f"Class: {entry['class']}")
    _wrap(f"Flags: {shlex.join(words)}")


def _wrap(text: str, indent: int = 6, hanging: int = 10) -> None:
    if text:
        width = min(max(shutil.get_terminal_size().columns, 40), WIDEST)
        say_wrapped(" " * indent + text, hanging, width=width)
