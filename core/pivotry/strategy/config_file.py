"""Finding and reading TOML config files. They hold only data, and never run code."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Any

from pivotry.errors import ConfigError, FormatError
from pivotry.formats.text import read_text
from pivotry.strategy.spelling import fold

OWN_FILE = "pivotry.toml"
PROJECT_FILE = "pyproject.toml"

_STRING_OR_COMMENT = r""""(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*"""
# What people type for TOML's lower-case words.
_SLIPS = rf"{_STRING_OR_COMMENT}|(?P<word>(?i:\b(?:true|false|inf)\b))"
_HINTS = {
    r"=\s*[-+]?\d+,\d": "Write a number with a decimal point, and with no comma",
    "[\u2018\u2019\u201c\u201d\u201e]": 'Write text in straight quotes, as in "name"',
    r"=\s*\[?\s*(?!(?i:true|false|inf)\b)[A-Za-z]": 'Put a name in quotes, as in "name"',
}


def find_config() -> Path | None:
    """The config file of the current folder, if it has one."""
    if os.path.lexists(OWN_FILE):
        return Path(OWN_FILE)
    if not os.path.isfile(PROJECT_FILE):
        return None
    text = _text(PROJECT_FILE)
    # Another project's file is none of our business, even if it is malformed.
    if "pivotry" in text.lower() and _tool_table(_parse(text, PROJECT_FILE)) is not None:
        return Path(PROJECT_FILE)
    return None


def read_keys(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The keys of a file: those under `[tool.pivotry]` if it has that table, else its own."""
    document = _parse(_text(path), path)
    table = _tool_table(document)
    is_project = Path(path).name.lower() == PROJECT_FILE
    if table is None:
        if is_project:
            raise ConfigError(f"{path} has no [tool.pivotry] table")
        table = document
    elif not isinstance(table, dict):
        raise ConfigError(f"{path}: tool.pivotry must be a table, but is {table!r}")
    elif not is_project and (strays := _strays(document)):
        raise ConfigError(f"{path}: {strays[0]!r} stands outside [tool.pivotry]: move it there")
    return {key.replace("-", "_"): value for key, value in _folded(table, path).items()}


def _strays(document: dict[str, Any]) -> list[str]:
    return [key for key, value in document.items() if not isinstance(value, dict)]


def _text(path: str | os.PathLike[str]) -> str:
    try:
        return read_text(path)
    except FormatError as error:
        raise ConfigError(str(error)) from None


def _parse(text: str, path: str | os.PathLike[str]) -> dict[str, Any]:
    import tomllib

    text = re.sub(_SLIPS, _mend, text)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise ConfigError(f"{path} is nested too deeply to be a config") from None
    except ValueError as error:
        raise ConfigError(f"{path} is not valid TOML: {error}{_hint(text, str(error))}") from None


def _mend(match: re.Match[str]) -> str:
    return match[0].lower() if match["word"] else match[0]


def _hint(text: str, message: str) -> str:
    place = re.search(r"at line (\d+)", message)
    line = text.split("\n")[int(place[1]) - 1 if place else -1].strip()[:200]
    hints = [hint for pattern, hint in _HINTS.items() if re.search(pattern, line)]
    return (f" in {line!r}" if line else "") + (f". {hints[0]}." if hints else "")


def _tool_table(document: dict[str, Any]) -> Any:
    for key, tools in document.items():
        if fold(key) == "tool" and isinstance(tools, dict):
            for name, table in tools.items():
                if fold(name) == "pivotry":
                    return table
    return None


def _folded(table: dict[str, Any], path: str | os.PathLike[str]) -> dict[str, Any]:
    keys = {fold(key): value for key, value in table.items()}
    if len(keys) < len(table):
        spellings = [fold(key) for key in table]
        twice = next(key for key in spellings if spellings.count(key) > 1)
        raise ConfigError(f"{path} gives the key {twice!r} twice")
    return keys
