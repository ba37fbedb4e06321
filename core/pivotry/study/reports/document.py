"""A report as data, apart from how it is shown, and its form as one HTML page."""

from __future__ import annotations

import base64
import re
import textwrap
from collections.abc import Callable, Sequence
from importlib.resources import files
from typing import Literal, TypeAlias

import attrs

Tone: TypeAlias = Literal["", "good", "bad", "unsure"]


@attrs.frozen
class Cell:
    text: str
    note: str = ""
    """Shown smaller, such as an interval."""
    tone: Tone = ""

    def __str__(self) -> str:
        return f"{self.text} ({self.note})" if self.note else self.text


@attrs.frozen
class Table:
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell | str]]
    words: Sequence[int] = (0,)
    """The columns that hold words. The others hold numbers."""
    widths: Sequence[int] = ()
    """In percent, where tables must line up with each other."""


@attrs.frozen
class Figure:
    caption: str
    draw: Callable[..., str]
    """Gives SVG, for a phone if `narrow=True`. It is slow, so it waits until it is shown."""


@attrs.frozen
class Listing:
    text: str


@attrs.frozen
class Section:
    title: str
    blocks: Sequence[Block]
    folded: bool = False


Block: TypeAlias = str | Table | Figure | Listing | Section


@attrs.frozen
class Document:
    title: str
    conclusion: Sequence[str]
    """The first sentence is the headline."""
    summary: Sequence[Table]
    sections: Sequence[Section]
    brief: Sequence[Table] = ()
    """The summary for a terminal."""


def to_html(document: Document) -> str:
    """Every text is escaped, and a figure is an image, so no name can become markup."""
    import jinja2

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["base64"] = lambda text: base64.b64encode(text.encode()).decode()
    template = files(__package__).joinpath("report.html.jinja").read_text(encoding="utf-8")
    return environment.from_string(template).render(document=document)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str], most: int = 4) -> str:
    shown = [*names[:most], f"{len(names) - most} more"] if len(names) > most else [*names]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def wrapped(name: str, letters: int) -> list[str]:
    """A name in short lines, broken between its parts where that is possible."""
    lines = [""]
    for part in re.split(r"(?<=/ )|(?<=, )|(?<=\+)(?!\d)|(?=\()", name):
        if len(lines[-1] + part.rstrip()) <= letters:
            lines[-1] += part
        else:
            lines += textwrap.wrap(part, letters, drop_whitespace=False)
    return [line.strip() for line in lines if line.strip()] or [""]
