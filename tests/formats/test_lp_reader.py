import re
from math import inf

import pytest

from pivotry import FormatError

GUROBI = (
    "\\ Model m\n\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
)


def lp(rows="c: x + y >= 1", rest="", objective="x + y"):
    return f"Minimize\n obj: {objective}\nSubject To\n {rows}\n{rest}\nEnd\n"


@pytest.mark.parametrize(
    ("row", "lower", "coefficients", "upper"),
    [
        ("c:x-2y<=3", -inf, [1, -2], 3),
        ("c : - - x + -2 * y == -3", -3, [1, -2], -3),
        ("2e1x\n+\n.5\ny\n>=\n-\n1", -1, [20, 0.5], inf),
        ("5 >= x + 1 - y >= -2", -3, [1, -1], 4),
        ("-inf <= x <= 2", -inf, [1, 0], 2),
        ("1 <=\n 2 x <= 1e30", 1, [2, 0], inf),
        ("c: 3 <= x + y", 3, [1, 1], inf),
        ("c: 2 + x - x + y - 5 <= 0", -inf, [0, 1], 3),
        ("c: >= 2", 2, [0, 0], inf),
        ("c: 1 >= 2", 1, [0, 0], inf),
        ("c: x + 9e19 <= 1e20", -inf, [1, 0], inf),
        ("c: 1e-300 x + [ ] <= 1", -inf, [1e-300, 0], 1),
    ],
)
def test_rows(parse, row, lower, coefficients, upper):
    model = parse(lp(f"{row}\n x >= 0"))
    assert model.matrix.toarray().tolist() == [coefficients, [1, 0]]
    assert (model.row_lower[0], model.row_upper[0], model.warnings) == (lower, upper, ())


@pytest.mark.parametrize(
    "text",
    [
        "MIN obj: x + y ST c: x + y >= 1 END",
        "minimise\nobj:\n+1 x\n+1 y\ns.t.\nc:\n+1 x\n+1 y\n>= +1\nbounds\nbinary\nsos\nend",
        "Minimum obj: x + y + [ ] / 2\nsuch  that:\n c: x + y >= 1\nSemi-Continuous\nEnd",
        "  min\n  obj: x + y\n  st\n  Lazy Constraints\n  c: x + y >= 1\n  end",
    ],
)
def test_spellings_of_one_model(parse, text):
    model = parse(text)
    assert (model, model.warnings) == (parse(lp()), ())


@pytest.mark.parametrize(
    "name",
    ["e", "e1", "inflow", "nano", "x[1,a.b]", "x(a)#3", "量", "gen", "end", "bin", "st", "max"],
)
def test_names(parse, name):
    rows = f"{name}: {name} >= 1\n {name} + 2 y <= 5\n 3 {name} >= 0"
    model = parse(lp(rows, f"Bounds\n {name} free\n {name} <= 3\nGeneral\n {name}", f"{name} + y"))
    assert (model.column_names, model.row_names) == ((name, "y"), (name, "c2", "c3"))
    assert model.matrix.toarray().tolist() == [[1, 0], [1, 2], [3, 0]]
    assert (model.column_lower[0], model.column_upper[0], model.integer[0]) == (-inf, 3, True)
    assert parse(f"Maximize\n {name}\nEnd").costs.tolist() == [1]


@pytest.mark.parametrize(
    ("rest", "lower", "upper"),
    [
        ("Bounds\n 4 >= x >= -1", -1, 4),
        ("Bounds\n 4 >= x\n -1 <= y", 0, 4),
        ("Bounds\n 2 = x", 2, 2),
        ("Bounds\n x >= -1e20 x <= -2", -inf, -2),
        ("Bounds\n x free\nBinary\n x", 0, 1),
        ("Binary\n x\nBounds\n x = 1", 1, 1),
    ],
)
def test_bounds(parse, rest, lower, upper):
    model = parse(lp(rest=rest))
    assert (model.column_lower[0], model.column_upper[0], model.warnings) == (lower, upper, ())


@pytest.mark.parametrize(
    ("text", "columns", "doubtful"),
    [
        (GUROBI + lp("c: a-b + x[p:q] + u<v >= 1", objective=""), "a-b x[p:q] u<v", False),
        (GUROBI + lp("c: x-y >= 1"), "x y x-y", True),
        (GUROBI + lp("c: x-2y>=1"), "x y", False),
        ("\\Problem name: p\n" + lp("c: x + a-b >= 1"), "x y a b", False),
        (lp("c: x + a-b >= 1", "Bounds\n a-b <= 2"), "x y a-b", False),
        (lp("c-1: x + a-b >= 1"), "x y a-b", False),
        (lp("c-1: x + 2y >= 1"), "x y", False),
        (lp("c: 2x + a-b >= 1"), "x y a b", False),
        (lp("c: x + a-b >= 1"), "x y a-b", True),
        (lp("c: x-2y >= 1"), "x y", True),
        (lp("c: a-b >= 1", objective="x"), "x a b", True),
        (lp("c: 2z(a-b) >= 1"), "x y z(a-b)", True),
    ],
)
def test_dialects(parse, text, columns, doubtful):
    model = parse(text)
    assert model.column_names == tuple(columns.split())
    assert ["two ways" in warning for warning in model.warnings] == [True] * doubtful


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lp().removesuffix("End\n"), "cut short"),
        (lp() + "x >= 2", "after End, from line 7"),
        (lp(rest="Bounds\n y <= -1"), "lower bound at 0.*'y'"),
        (lp("c: x >= 1\n c: y >= 1"), "named 'c_2'"),
        (lp("c: Bin >= 1", "General\n x\nBin\n y"), "'Bin' on line 7 is read as a keyword"),
        (lp("c: 2 (x + y) >= 1"), "do not group"),
    ],
)
def test_warnings(parse, text, message):
    (warning,) = parse(text).warnings
    assert re.search(message, warning)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lp("c: 1,5 x >= 1"), "line 4: found '1,5'.*decimal comma"),
        (lp("c: 1,5x >= 1"), "line 4: found '1,5x'.*decimal comma"),
        (lp("c: x >= 1,5"), "decimal comma"),
        (lp(rest="Bounds\n x <= 1,5"), "decimal comma"),
        (lp(objective="2,5 x"), "decimal comma"),
        (lp("c: x y >= 1"), "found 'y'"),
        (lp("c: x >= 2 y\n - x <= 1"), "columns belong on the left"),
        (lp("c: x >= y"), "expected a number"),
        (lp("c: x + >= 1"), "a number or a column"),
        (lp("c: x + y\n d: x >= 1"), "line 5: found 'd:'"),
        (lp("c: 1 <= x >= 2"), "both <= or both >="),
        (lp("c: x >= nan"), "expected a number"),
        (lp("c: inf x >= 1"), "finite coefficient"),
        (lp("c: 1e308 x + 1e308 x >= 1"), "finite sum"),
        (lp("c: x + inf >= 1"), "finite constant"),
        (lp("c: \u2212x >= 1"), "plain minus"),
        (lp(objective="x + [ x ^ 2 ] / 2"), "line 2: found a quadratic"),
        (lp("c: x*y >= 1"), "quadratic"),
        (lp("c: x^2 >= 1"), "quadratic"),
        (GUROBI + lp("c: [ x * y ] >= 1"), "quadratic"),
        (lp("c: x = 1 -> y <= 2"), "indicator"),
        (lp(rest="SOS\n s: S1 :: x:1 y:2"), "special ordered set"),
        (lp(rest="Semi-Continuous\n x"), "semi-continuous"),
        (lp(rest="General Constraints\n g: x = MAX ( y )"), "general constraint"),
        (lp(rest="Bounds\n x"), "line 7: found 'End'"),
        ("Minimize multi-objectives\n a: Priority=1\n x\nEnd", "more than one objective"),
        ("Minimize\n x\nSubject To\n c: x +", "line 4: found the end of the file"),
        ("max: 3x + 2y;", "expected Minimize or Maximize"),
    ],
)
def test_errors(parse, text, message):
    with pytest.raises(FormatError, match=message):
        parse(text)
