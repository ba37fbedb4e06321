"""What people type and converters write: each is read as it was meant, or the cause is named."""

import csv
import random
import re
import shutil
import struct
import subprocess
import sys
from decimal import Decimal
from math import inf, isfinite
from pathlib import Path

import pytest

import pivotry
from pivotry import FormatError

FOLDER = Path(__file__).parent / "typed"
CASES = list(csv.DictReader((FOLDER / "expected.csv").read_text("utf-8").splitlines()))
GUROBI = "\\ Model m\n\\ LP format - for model browsing. Use MPS format.\n"
PULP = "\\* m *\\\n"
GLPK = "* Problem:    m\n* Non-zeros:  2\n* Format:     Free MPS\n*\n"
LP_SOLVE = "*<meta creator='lp_solve v5.5'>\n*<meta origsense='{}'>\n*\n"


def lp(rows="c: x + y >= 1", rest="", objective="x + y"):
    return f"Minimize\n obj: {objective}\nSubject To\n {rows}\n{rest}\nEnd\n"


def mps(rhs="c 4", rest="", cost="3", sense=""):
    return f"NAME\n{sense}ROWS\n N o\n L c\nCOLUMNS\n x o {cost} c 1\nRHS\n r {rhs}\n{rest}ENDATA\n"


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_case(case):
    path = FOLDER / case["file"]
    try:
        result = pivotry.solve(pivotry.read(path), exact=path.name.startswith("exact"))
    except FormatError as error:
        said = str(error).removeprefix(str(path))
    else:
        objective = float(case["objective"]) if case["objective"] else result.objective
        if (result.status, result.objective) == (case["status"], objective):
            return
        said = "\n".join(result.warnings)
    assert case["or_says"]
    assert case["or_says"] in said


@pytest.mark.parametrize(
    "name",
    [
        *["x/2", "x/y", "z/2", "z/2.5", "x,y", "x,z", "z,", "y;", "x;y", "x.", "x!", "|x|", "$x"],
        *["(x)", "(1/2)x", "(x)/2", "abs(x)", "MAX(x,y)", "sqrt(x)", "%", "$3", "(3)", "%x"],
        *["v[1]/3", "v[1],v[2]", "x\u00b2", "\u00bdx", "\u00b7x", "x\u00b7y", "\u20ac5", "x\u200e"],
        *["\u00d7z", "x\u00f72", "\u221ax", "x\uff0cy", "x\u22645", "a\u2212b", "v[1]\u2212v[2]"],
        *[f"x{sign}y" for sign in "\u2212\u2010\u2011\u2013\u2014\u00ad\uff0d\uff0b\u00b1\u301c"],
    ],
)
def test_arithmetic_in_a_name(parse, name):
    (warning,) = parse(lp(f"c: v[1] + 2 {name} >= 1")).warnings
    assert f"not as arithmetic or a list: {name!r};" in warning


@pytest.mark.parametrize(
    "name",
    [
        *["x(1,2)", "x[a/2]", "x{1,2}", "cost(x)", "x.1", "x'", "x#2", "~x", "x_y", "x&z", "kg/h"],
        *["to_Dallas,_Texas", "d2024/01", "d1/2/3", "max(1)x2", "x\u2081", "x\u2032", "m\u00b2"],
        *["gr\u00f6\u00dfe", "\u0446\u0435\u0445", "x\u0304", "f[Paris\u2013Lyon]", "sum(1,2)"],
    ],
)
def test_an_ordinary_name_is_quiet(parse, name):
    model = parse(lp(f"c: x + 2 {name} >= 1"))
    assert (model.column_names[2], model.warnings) == (name, ())


@pytest.mark.parametrize("header", [GUROBI, PULP, "\\Problem name: p\n"])
def test_under_a_header_only_other_columns_raise_a_doubt(parse, header):
    assert parse(header + lp("c: z/2 + a\u2013b >= 1")).warnings == ()
    assert "'x/2'" in parse(header + lp("c: x/2 >= 1")).warnings[0]


@pytest.mark.parametrize(
    ("one", "other"), [("x", "\u0445"), ("x", "\uff58"), ("x1", "x\u2081"), ("\u00e9", "e\u0301")]
)
def test_names_that_look_alike(parse, one, other):
    (warning,) = parse(lp(f"c: {other} >= 1", objective=one)).warnings
    assert f"{one!a} and {other!a} look alike" in warning


@pytest.mark.parametrize("space", "\u2002\u2003\u2009\u200a\u205f")
def test_typeset_spaces(parse, space):
    assert parse(lp().replace(" + ", f"{space}+{space}")) == parse(lp())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lp("c: x <= 7/2"), "fraction"),
        (lp("c: x <= 7 / 2"), "fraction"),
        (lp("c: 1/2 x <= 7"), "fraction"),
        (lp("c: x / 2 <= 7"), "fraction"),
        (lp("c: \u00bd x <= 7"), "fraction"),
        (lp(rest="Bounds\n x <= 7/2"), "fraction"),
        (mps("c 7/2"), "fraction"),
        (mps("c \u22124"), "plain - for"),
        (mps("c 1,5"), "decimal comma"),
        (lp("c: x \u2264 7"), "plain <= for .* .U.2264"),
        (lp("c: x\u22657\n d: y <= 1"), "plain >= for"),
        (lp("c: 3 \u00d7 x <= 7"), r"plain \* for"),
        (lp("c: x \u2014 y <= 7"), "plain - for"),
        (lp(rest="Bounds\n x <= \u221e"), "plain inf for"),
        (lp("c: x <= 10 000"), "grouped digits"),
        (lp("c: x <= 10'000"), "grouped digits"),
        (lp("c: x <= 5%"), "percentage"),
        (lp("c: 5% x <= 5"), "percentage"),
        (lp("c: x <= 5 # hours"), "comment starts with a backslash"),
        (lp("c: x <= 5 // hours"), "comment starts with a backslash"),
        (lp("# hours\n c: x <= 5"), "comment starts with a backslash"),
        (lp("c: x <= 5;"), "semicolon"),
        (lp("c: x <> 5"), "differ"),
        (lp("c: x != 5"), "differ"),
        (lp("x, y >= 0"), "no comma separates"),
        (lp("x >= 0, y >= 0"), "no comma separates"),
        (lp("c: x * 2 <= 5"), "no arithmetic"),
        (lp("c: 2 * 3 x <= 5"), "no arithmetic"),
        (lp("c: 10^3 x <= 5"), "no arithmetic"),
        (lp("c: x <= 2 * 3"), "no arithmetic"),
        (lp("c: x <= 2 + 3"), "no arithmetic"),
        (lp("c: x <= y"), "columns belong on the left"),
        (lp("c: x <= 2 + y"), "columns belong on the left"),
        (lp("c: 2 [ x + y ] <= 5"), "brackets do not group"),
        (lp("c: x [1] <= 5"), "column's index"),
        (lp("my row: x <= 5"), "no label a space"),
        (lp(objective="3 at_08:00 + 2 at_16:00"), "colon"),
        (lp("c: at_08:00 >= 1"), "colon"),
        (PULP + lp("c: at_08:00 >= 1\n d:x >= 1"), "colon"),
        ("/* plan */\nmax: x;", r"or Maximize; this looks like lp_solve[^;]*$"),
        ("Maximize\n z = 3 x\nEnd", "name is followed by a colon"),
    ],
)
def test_a_refusal_names_its_cause_and_no_other(parse, text, message):
    with pytest.raises(FormatError, match=message) as caught:
        parse(text)
    said = str(caught.value).partition(", line ")[2]
    assert not re.search("quadratic|more than one objective", said)
    assert ("columns belong" in said) == ("columns belong" in message)


def test_colons_in_the_names_of_pulp(parse):
    model = parse(PULP + lp("by_09:00: x - at_08:00 >= 1", "Bounds\n at_08:00 <= 4"))
    assert (model.row_names, model.column_names[2]) == (("by_09:00",), "at_08:00")
    assert (model.matrix.toarray().tolist(), model.column_upper[2]) == ([[1, 0, -1]], 4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lp("c: x >= 1\n <= 5"), "line 5 starts with a comparison"),
        (lp(rest="Bounds:\n x >= -5"), "'Bounds:' is read as a row's label"),
        (lp(objective="x + 5\n\\* constant term = 7 *\\"), "GLPK's comment .* is ignored"),
    ],
)
def test_a_doubtful_reading_warns(parse, text, message):
    (warning,) = parse(text).warnings
    assert re.search(message, warning)


@pytest.mark.parametrize(
    ("text", "maximize", "cost", "constant", "warns"),
    [
        (lp(objective="3 x\n\\* constant term = -1.5e+15 *\\"), False, 3, -1.5e15, False),
        (lp(objective="3 x + 7\n\\* constant term = 7 *\\"), False, 3, 7, False),
        (lp(objective="3 x", rest="\\* constant term = 7 *\\"), False, 3, 0, False),
        (mps("o 100"), False, 3, -100, False),
        (GLPK + mps("o 100"), False, 3, 100, True),
        (GLPK + mps(), False, 3, 0, False),
        (LP_SOLVE.format("MIN") + mps("o 100"), False, 3, 100, True),
        (LP_SOLVE.format("MIN") + mps(), False, 3, 0, False),
        (LP_SOLVE.format("MAX") + mps("o -100", sense="OBJSENSE\n MAX\n"), True, 3, 100, False),
        (LP_SOLVE.format("MAX") + mps("o -100", cost="-3"), True, 3, 100, True),
    ],
)
def test_the_objective_as_a_converter_means_it(parse, text, maximize, cost, constant, warns):
    model = parse(text)
    assert (model.maximize, model.costs[0], model.constant) == (maximize, cost, constant)
    assert len(model.warnings) == warns


@pytest.mark.parametrize(("sense", "objective"), [("min", 108), ("max", 112)])
@pytest.mark.parametrize(
    ("command", "source"),
    [
        ("lp_solve -S1 in -wfmps out", "{}: 3x + 2y + 100;\nc: x + y = 4;\n"),
        ("lp_solve -S1 in -wmps out", "{}: 3x + 2y + 100;\nc: x + y = 4;\n"),
        (
            "glpsol --math in --check --wlp out",
            "var x >= 0; var y >= 0; {}imize z: 3*x + 2*y + 100; c: x + y = 4; end;\n",
        ),
    ],
)
def test_the_real_converters(tmp_path, command, source, sense, objective):
    if not shutil.which(command.split()[0]):
        pytest.skip("the converter is not installed")
    (tmp_path / "in").write_text(source.format(sense))
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    assert pivotry.solve(pivotry.read(tmp_path / "out")).objective == objective


HUGE = [
    lambda number: lp(f"c: x <= {number}"),
    lambda number: lp(f"c: x + 5 >= -{number}"),
    lambda number: lp(rest=f"Bounds\n -{number} <= x <= {number}"),
    lambda number: mps(f"c {number}"),
    lambda number: mps(rest=f"RANGES\n r c {number}\n"),
    lambda number: mps(rest=f"BOUNDS\n UP b x {number}\n"),
]


@pytest.mark.parametrize("text", HUGE)
def test_a_huge_bound_warns_unless_it_stands_for_infinity(parse, text):
    infinite = parse(text("inf"))
    for number in (
        "inf",
        "1e20",
        "1e+30",
        "1e100",
        "3.40282e38",
        "1.79769e308",
        sys.float_info.max,
    ):
        model = parse(text(number))
        assert (model, model.warnings, model._rounded) == (infinite, (), "")
    for number in ("2.1e20", "2e30"):
        model = parse(text(number))
        assert model == infinite
        assert "is taken as infinite" in model.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        lp("c: x - 9e19 <= 9e19"),
        mps("c -9e19", "RANGES\n r c 9e19\n"),
        lp("c: 3e16 x >= 1e21"),
        lp(rest="Bounds\n x = 1e20"),
        mps("c -1e22"),
    ],
)
def test_a_bound_that_grows_infinite_or_cannot_mean_none_warns(parse, text):
    model = parse(text)
    bounds = [*model.row_lower, *model.row_upper, *model.column_lower]
    assert inf in map(abs, bounds)
    assert "is taken as infinite" in model.warnings[0]


PLACES = [
    lambda number: lp(f"c: x >= {number}"),
    lambda number: lp(f"c: {number} x >= 1"),
    lambda number: lp(objective=f"x + {number}"),
    lambda number: mps(cost=number),
    lambda number: mps("c 0", f"RANGES\n r c {number}\n"),
    lambda number: mps(rest=f"BOUNDS\n UP b x {number}\n"),
]


@pytest.mark.parametrize("text", PLACES)
def test_a_number_that_loses_digits_is_noted(parse, text):
    for number in (
        *("10000000000000001", "9007199254740993", "36028797018963968", "1.0000000000000001"),
        *("0.33333333333333333", "0.1234567890123456789012345", "1e-400", "1.234567e-320"),
    ):
        assert parse(text(number))._rounded.startswith(f"{number} (line ")
    for number in (
        *("0.1", "0", "0.000000000000000000e-999", "0.10000000000000001", "9.300000000000001"),
        *("9007199254740992", "10000000000000000", "0.50000000000000000000", "5e-324"),
    ):
        assert parse(text(number))._rounded == ""


def test_long_decimals_against_the_prints_of_their_doubles(parse):
    rng = random.Random(0)
    for _ in range(300):
        (double,) = struct.unpack("d", rng.randbytes(8))
        double = rng.choice([abs(double), rng.random()])
        for number in (f"{double:.16e}", f"{double:.15e}", f"{double:.15e}".replace("e", "7e")):
            value = float(number)
            if isfinite(value):
                given = Decimal(number).normalize()
                half_unit = Decimal(5).scaleb(given.as_tuple().exponent - 1)
                is_print = abs(given - Decimal(value)) <= half_unit or given == Decimal(repr(value))
                assert (parse(mps(cost=number))._rounded == "") == is_print, number


@pytest.mark.parametrize(
    "text",
    [
        lambda a, b: lp(f"c: {a} x + {b} x >= 1"),
        lambda a, b: lp(f"c: x - {b} >= {a}"),
        lambda a, b: lp(objective=f"x + {a} + {b}"),
        lambda a, b: mps(f"c -{a}", f"RANGES\n r c {b}\n"),
    ],
)
def test_a_sum_that_loses_digits_is_noted(parse, text):
    for a, b in (("0.1", "0.2"), ("1e16", "1"), ("1", "1e-20")):
        assert parse(text(a, b))._rounded.startswith("the sum of ")
    for a, b in (("0.1", "0.4"), ("1e16", "2"), ("0.1", "0.19999999999999998")):
        assert parse(text(a, b))._rounded == ""


def test_only_an_exact_solve_reports_rounding():
    model = pivotry.read(FOLDER / "exact_long_integer.lp")
    assert not any("round" in warning for warning in pivotry.solve(model).warnings)
    assert "10000000000000001 (line 5)" in " ".join(pivotry.solve(model, exact=True).warnings)


def test_our_own_long_range_loses_no_digits(tmp_path):
    model = pivotry.Model([1], [[1]], -0.1, 0.3)
    pivotry.write(model, path := tmp_path / "model.mps")
    assert re.search(r"\d{21}e", path.read_text())
    assert (pivotry.read(path), pivotry.read(path)._rounded) == (model, "")


def test_our_own_names_raise_no_doubt(tmp_path):
    model = pivotry.Model([1, 2, 3], [[1, 1, 1]], 1, column_names=["x", "x/2", "\u0445"])
    pivotry.write(model, path := tmp_path / "model.lp")
    assert (pivotry.read(path), pivotry.read(path).warnings) == (model, ())


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ((FOLDER / "basis_highs.bas").read_text(), "HiGHS"),
        ((FOLDER / "basis_glpk.bas").read_text(), "GLPK"),
        ((FOLDER / "basis_model.lp").read_text(), "a model"),
        ("HiGHS v1\nValid\n# Columns 2\n1 1\n# Rows 2\n2 2\n", "HiGHS"),
        ("Model status\nOptimal\n", "HiGHS"),
        ("Problem:    \nRows:       2\n", "GLPK"),
        ('<?xml version = "1.0"?>\n<CPLEXSolution version="1.2">\n', "CPLEX"),
        ("NAME                : m\nPROBLEM STATUS      : PRIMAL_AND_DUAL_FEASIBLE\n", "MOSEK"),
        ("# Objective value = 11\nx 3\n", "Gurobi"),
        ("solution status: optimal solution found\n", "SCIP"),
        ("Optimal - objective value 11.00000000\n", "CBC"),
        ('{"status": "optimal"}', "JSON"),
    ],
)
def test_another_format_of_basis_is_named(tmp_path, text, name):
    (path := tmp_path / "b.bas").write_text(text)
    with pytest.raises(FormatError, match=f"looks like .*{name}.*MPS basis format"):
        pivotry.read_basis(path, pivotry.read(FOLDER / "basis_model.lp"))
