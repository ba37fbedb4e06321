"""`pivotry plugins`."""

from __future__ import annotations

import json
import shutil
import textwrap
from typing import Any

import click

from pivotry.cli.terminal import print_json, say, warn
from pivotry.errors import PluginError
from pivotry.strategy.base import Strategy
from pivotry.strategy.kinds import KINDS
from pivotry.strategy.option import Option, options_of
from pivotry.strategy.registry import REGISTRY, describe_broken

# Longer lines are hard to read, however wide the terminal.
WIDEST = 100


@click.command("plugins")
@click.option("--json", "as_json", is_flag=True, help="Print the list as JSON.")
def command(as_json: bool) -> None:
    """List the strategies and their options."""
    listing = {kind: [_entry(cls) for cls in REGISTRY.classes(kind)] for kind in KINDS}
    if as_json:
        print_json(listing)
    else:
        _print(listing)
    warn(f"the plugin {describe_broken(plugin)}" for plugin in REGISTRY.broken())
    warn(_clashes())


def _entry(cls: type[Strategy]) -> dict[str, Any]:
    package = REGISTRY.package(cls)
    kind = KINDS[cls.kind]
    first_paragraph = (cls.__doc__ or "").strip().split("\n\n")[0]
    return {
        "name": cls.name,
        "summary": " ".join(first_paragraph.split()),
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


def _print(listing: dict[str, list[dict[str, Any]]]) -> None:
    width = min(max(shutil.get_terminal_size().columns, 40), WIDEST)

    def wrap(text: str, indent: int, hanging: int) -> None:
        for line in textwrap.wrap(
            text, width, initial_indent=" " * indent, subsequent_indent=" " * hanging
        ):
            say(line)

    for position, (kind, entries) in enumerate(listing.items()):
        if position:
            say()
        say(f"{KINDS[kind].noun.capitalize()} ({KINDS[kind].flag})", bold=True)
        for entry in entries:
            origin = f"{entry['distribution']} {entry['version']}"
            mark = " (default)" if entry["default"] else ""
            source = origin if entry["distribution"] else "registered"
            say(f"  {entry['name']}{mark}  [{source}]", color="cyan")
            wrap(entry["summary"], 6, 6)
            for key, option in entry["options"].items():
                default = json.dumps(option["default"])
                wrap(f"{key} = {default}: {option['help']} ({option['allowed']})", 6, 10)
