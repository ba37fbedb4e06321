"""Name the cause of a fault, where it is something that people often type."""

import re

# What word processors, PDFs and East Asian keyboards put for the plain operators.
TYPESET = {
    char: plain
    for plain, chars in {
        "-": "\u2212\u2010\u2011\u2012\u2013\u2014\u2015\u00ad\u02d7\u207b\u2796\ufe58\ufe63\uff0d",
        "+": "\uff0b\ufe62\u2795",
        "*": "\u00d7\u22c5\u2219\u2217\u2715\u2716\uff0a",
        "/": "\u00f7\u2044\u2215\uff0f",
        "<=": "\u2264\u2266\u2a7d\uff1c",
        ">=": "\u2265\u2267\u2a7e\uff1e",
        "=": "\uff1d",
        ":": "\uff1a",
        "inf": "\u221e",
    }.items()
    for char in chars
}
_TYPESET = re.compile(f"[{''.join(TYPESET)}]")
_FRACTIONS = r"[\xbc-\xbe\u2150-\u215e]"
# `@` stands before the token at fault. The first match decides.
_SLIPS = {
    r"(^|[\s:<>=+-])[\d.]*@,\d|@(.*[\s:<>=+-])?[\d.]*,\d": (
        "write numbers with a decimal point, not a decimal comma or grouped digits"
    ),
    r"\d @\d{3}\b|\d@['\u2019_]\d|\d['\u2019_]\d{3} @": "write numbers without grouped digits",
    rf"@([+-]?[\d.]+)?/ ?[\d.]|{_FRACTIONS} @|@[\d.]*{_FRACTIONS}": (
        "write a fraction or a division as a decimal number, or multiply the row through"
    ),
    r"@[\d.]*%|% @": "write a percentage as a decimal number",
    r"@(#|//|/\*)|\s# @": "a comment starts with a backslash",
    r"<@>|@!=|@\u2260": "a linear program cannot say that two things differ",
    r"@[\d.]*;|;\s*@": "no semicolon ends a statement",
    r"@,|, *@": "no comma separates columns or rows, so give each bound or row its own line",
    r"@[*^] ?[\d(]|\* ?@[\d.]|[<>=] *-?[\d.]+ *@[+-] *[\d.]+\s*$": (
        "the format has no arithmetic, so write one number, and a coefficient before its column"
    ),
}


def slip(before: str, after: str) -> str:
    """The advice for a fault between these texts, or "" for none."""
    beside = "".join(before.split()[-1:] + after.split()[:1])
    if match := _TYPESET.search(beside):
        return f"write the plain {TYPESET[match[0]]} for {match[0]!r} (U+{ord(match[0]):04X})"
    text = f"{before.replace('@', '_')}@{after.replace('@', '_')}"
    return next((advice for sign, advice in _SLIPS.items() if re.search(sign, text)), "")
