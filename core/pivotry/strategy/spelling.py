"""Matching the names that people type, and helping when none matches."""

from collections.abc import Iterable


def fold(name: str) -> str:
    """One form for all spellings that differ in letter case, outer spaces, or `_` for `-`."""
    return name.strip().lower().replace("_", "-")


def respell(name: str, valid: Iterable[str]) -> str:
    """The valid spelling of `name`, or `name` itself if it has none."""
    matches = [other for other in valid if fold(other) == fold(name)]
    return matches[0] if len(matches) == 1 else name


def advice(name: object, valid: Iterable[str]) -> str:
    """The nearest match for an unknown name, and the valid ones."""
    from difflib import get_close_matches

    names = {fold(other): other for other in valid}
    if not names:
        return "There are none."
    typed = fold(str(name))
    nearest = get_close_matches(typed, names, n=1) or [key for key in names if typed in key]
    guess = f"Did you mean {names[nearest[0]]!r}? " if nearest and typed else ""
    return f"{guess}Choose from: {', '.join(names.values())}."
