"""Name the format of a file that could not be read, where it is one that looks like ours."""

import re

from pivotry.formats.faults import LineError

# Every format shows itself this early.
_HEAD_BYTES = 1 << 16
# The first that is found decides.
_SIGNS = {
    rb"^\\Nonlinear LP file|^ +=  .* = ": (
        "the file has Xpress's nonlinear formulas, but Pivotry solves linear programs only"
    ),
    rb"^NAME .*IEEE *$": "the file has Clp's encoded numbers: write it with decimal ones",
    rb"^[ \t]*(var|param)[ \t]+\w.*;": (
        "this looks like MathProg or AMPL: convert it with "
        "`glpsol --math model.mod --check --wlp model.lp`"
    ),
    rb"\A\s*(/\*|//|(max|min)[a-z]*[ \t]*:)[^;]*;": (
        "this looks like lp_solve's own LP format: convert it with "
        "`lp_solve -S1 model.lp -wfmps model.mps`"
    ),
    rb"\A\s*(!|title\b)|^[ \t]*\w+\)[ \t]": "this looks like LINDO's format: save it as MPS",
}


def with_advice(error: LineError, text: bytes) -> LineError:
    for sign, advice in _SIGNS.items():
        if re.search(sign, text[:_HEAD_BYTES], re.IGNORECASE | re.MULTILINE):
            return LineError(error.line, f"{error.message}; {advice}")
    return error
