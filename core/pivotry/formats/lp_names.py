"""Find the columns of an LP file that were typed as something else.

Nearly any character may be part of a name, so `chairs/2` and `x,y` are valid, and are new columns.
"""

from __future__ import annotations

import re
import unicodedata

import cython

from pivotry.formats.faults import some
from pivotry.formats.slips import TYPESET

# Among a file's first comments, this settles all doubts.
NAMES_ARE_MEANT = "Every name is meant as it is written"

_FUNCTIONS = ("abs", "sqrt", "exp", "log", "ln", "sin", "cos", "tan", "min", "max", "sum")
_CALLS = tuple(f"{word}(" for name in _FUNCTIONS for word in (name, name.upper(), name.title()))
# Part of a name in its middle, as in `R&D`, but not at its ends, as in `|x|` or `x!=1`.
_PUNCTUATION = '.!?|&%$"'
_NUMBER = re.compile(r"\d*\.?\d*")
# These mean arithmetic even if no operand is a column.
_ARITHMETIC = re.compile(f"[{''.join(TYPESET)}]|^[^/]*/(?!0\\d)[\\d.]+$|[,;]$")
# The Cyrillic and Greek letters that look like Latin ones.
_LOOKALIKE_LETTERS = tuple(
    zip(
        "\u0430\u0441\u0435\u043e\u0440\u0445\u0443\u0410\u0412\u0421\u0415\u041d\u041a\u041c"
        "\u041e\u0420\u0422\u0425\u03bf\u0391\u0392\u0395\u039a\u039c\u039d\u03a4\u03a7\u03a5\u0396",
        "aceopxyABCEHKMOPTXoABEKMNTXYZ",
        strict=True,
    )
)


def doubts_about(names: list[str], by_tool: bool) -> list[str]:
    """The warnings. A tool writes any name, so in its files only another column raises a doubt."""
    warnings = []
    columns: set[str] = set()
    mistyped = []
    name: str
    for name in names:
        if _is_plain(name):
            continue
        columns = columns or set(names)
        operands = _operands(name)
        if len(operands[0]) == len(name):
            continue
        doubtful = not columns.isdisjoint(operands) or (
            not by_tool and _is_arithmetic(name, operands)
        )
        # A bracket with no partner has a warning of its own.
        if doubtful and (by_tool or name.count("(") == name.count(")")):
            mistyped.append(name)
    if mistyped:
        warnings.append(
            "each of these is read as the name of one column, and not as arithmetic or a list: "
            f"{some(mistyped)}; write a term as a decimal number and then a column, with a plain "
            "+ or - between terms, and give each column its own bound"
        )
    if pair := _lookalikes(names):
        warnings.append(
            f"the columns {pair[0]!a} and {pair[1]!a} look alike, but differ in their characters"
        )
    return warnings


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_word(char: cython.Py_UCS4) -> cython.bint:
    code: cython.uint = ord(char)
    return ord("a") <= code | 32 <= ord("z") or ord("0") <= code <= ord("9") or code == ord("_")


@cython.cfunc
def _is_call(name: str) -> cython.bint:
    for at in range(2, min(len(name), 5)):
        if name[at] == "(":
            return name.startswith(_CALLS)
    return False


@cython.cfunc
def _is_plain(name: str) -> cython.bint:
    """A quick test that nearly every name passes: a word, and perhaps indices in brackets."""
    depth: cython.int = 0
    at: cython.int
    char: cython.Py_UCS4 = " "
    for at, char in enumerate(name):
        if _is_word(char):
            pass
        elif char in "([{":
            if at == 0 or (at <= 4 and name[0] in "acelmstACELMST" and _is_call(name)):
                return False
            depth += 1
        elif char in ")]}":
            depth -= 1
        elif depth <= 0 and not char.isalpha() and (at == 0 or char != "."):
            return False
    return char != "."


@cython.cfunc
def _operands(name: str) -> list[str]:
    """What stands between the operators. An index in brackets stays with its name."""
    operands: list[str] = []
    depth: cython.int = 0
    begin: cython.int = name.index("(") + 1 if _is_call(name) else 0
    for at in range(begin, len(name)):
        char: cython.Py_UCS4 = name[at]
        if _is_word(char):
            pass
        elif char in "([{" and at > begin:
            depth += 1
        elif depth > 0:
            depth -= char in ")]}"
        elif char in "/,;()[]{}" or (char > "\x7f" and not char.isalpha() and _is_operator(char)):
            operands.append(_operand(name, begin, at))
            begin = at + 1
    operands.append(_operand(name, begin, len(name)))
    return operands


@cython.cfunc
def _operand(name: str, begin: cython.int, end: cython.int) -> str:
    if begin < end and _is_word(name[begin]) and _is_word(name[end - 1]):
        return name[begin:end]
    return name[begin:end].strip(_PUNCTUATION)


@cython.cfunc
def _is_operator(char: str) -> cython.bint:
    """Symbols, punctuation, powers, fractions and invisible marks, but no prime or subscript."""
    if "\u2080" <= char <= "\u2089" or char in "\u2019\u2032\u2033":
        return False
    return unicodedata.category(char).startswith(("Sm", "Sc", "P", "No", "Cf"))


@cython.cfunc
def _is_arithmetic(name: str, operands: list[str]) -> cython.bint:
    if not name[0].isalpha() and all(map(_NUMBER.fullmatch, operands)):
        return True
    return (not name.isascii() or "/" in name or name.endswith((",", ";"))) and bool(
        _ARITHMETIC.search(name)
    )


def _lookalikes(names: list[str]) -> tuple[str, str] | None:
    """Two names that differ only in how a letter is encoded, or in the alphabet that it is from."""
    text = "\n".join(names)
    if text.isascii():
        return None
    plain = unicodedata.normalize("NFKC", text)
    for letter, latin in _LOOKALIKE_LETTERS:
        plain = plain.replace(letter, latin)
    if plain == text or len(set(looks := plain.split("\n"))) == len(names):
        return None
    first: dict[str, str] = {}
    for look, name in zip(looks, names, strict=True):
        if first.setdefault(look, name) != name:
            break
    return first[look], name
