"""Name the format of a file that could not be read, where it is one that looks like ours."""

import re

from pivotry.formats.faults import LineError

# Every format shows itself this early.
_HEAD_BYTES = 1 << 16
# The first that is found decides.
MODEL_SIGNS = {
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
_NO_BASIS = "but Pivotry reads a basis in the MPS basis format only, as Clp and CPLEX write it"
BASIS_SIGNS = {
    sign: f"this looks like {what}, {_NO_BASIS}"
    for sign, what in {
        rb"\A\s*HiGHS[ _]": "HiGHS's basis format",
        rb"\A\s*Model status$": "a solution file of HiGHS",
        rb"^s (bas|ipt|mip) \d|\A\s*Problem:.*\nRows:": "a solution file of GLPK",
        rb"<CPLEXSolution": "a solution file of CPLEX",
        rb"^PROBLEM STATUS +:": "a solution file of MOSEK",
        rb"\A\s*# (Solution for model|Objective value =)": "a solution file of Gurobi",
        rb"\A\s*(solution status|objective value):": "a solution file of SCIP",
        rb"\A.* - objective value ": "a solution file of Clp or CBC",
        rb"\A\s*\{": "a result in JSON",
        rb"^(ROWS|(min|max)(imi[sz]e)?)[ \t]*$": "a model",
    }.items()
}


def with_advice(error: LineError, text: bytes, signs: dict[bytes, str]) -> LineError:
    for sign, advice in signs.items():
        if re.search(sign, text[:_HEAD_BYTES], re.IGNORECASE | re.MULTILINE):
            return LineError(error.line, error.fault, advice)
    return error
