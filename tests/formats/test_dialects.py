"""Files as other tools write them: each is read as its tool means it, or refused by name."""

import csv
import re
from math import inf
from pathlib import Path

import highspy
import pytest

import pivotry
from pivotry import FormatError

FOLDER = Path(__file__).parent / "dialects"
CASES = list(csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()))
WARNS = {"cbc_upper_then_free.lp": "CBC.*'x'", "column_only_in_bounds_free.mps": "'spare'"}
GUROBI = "\\ Model m\n\\ LP format - for model browsing. Use MPS format.\n"
PULP = "\\* m *\\\n"


def lp(rows="c: x + y >= 1", rest="", objective="x + y"):
    return f"Minimize\n obj: {objective}\nSubject To\n {rows}\n{rest}\nEnd\n"


def mps(rows="", bounds="", rest=""):
    return f"NAME\nROWS\n N o\n{rows}COLUMNS\n x o 1\nBOUNDS\n{bounds}{rest}ENDATA\n"


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_case(case):
    path = FOLDER / case["file"]
    if case["status"] == "error":
        with pytest.raises(FormatError) as caught:
            pivotry.read(path)
        assert case["says"] in str(caught.value).removeprefix(str(path))
        return
    model = pivotry.read(path)
    assert pivotry.solve(model).objective == float(case["objective"])
    assert re.fullmatch(
        f".*{WARNS[path.name]}" if path.name in WARNS else "", "\n".join(model.warnings)
    )


def test_a_basis_with_encoded_values():
    model = pivotry.read(FOLDER / "basis_model_1.lp")
    result = pivotry.solve(model, basis=pivotry.read_basis(FOLDER / "cbc_freeieee_1.bas", model))
    assert (result.objective, result.iterations) == (8, 0)


@pytest.mark.parametrize("name", ["NAME", "name", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION"])
def test_highs_reads_a_column_that_was_named_like_a_section(tmp_path, name):
    model = pivotry.Model([1, 2], [[1, 1]], 4, column_names=[name, "q"], row_names=[name])
    (warning,) = pivotry.write(model, path := tmp_path / "model.mps")
    assert warning.startswith("column names")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == 4


@pytest.mark.parametrize(
    ("text", "entries", "doubtful"),
    [
        (
            GUROBI + lp("c: 2e5z + 3 1.5[0] - 2024-01 >= -1"),
            {"2e5z": 1, "1.5[0]": 3, "2024-01": -1},
            False,
        ),
        (GUROBI + lp("c: -z + 2 +k >= -inf"), {"-z": 1, "+k": 2}, False),
        (GUROBI + lp("c: 2x + 3y >= 1"), {"x": 2, "y": 3}, True),
        (GUROBI + lp("c: -x + y >= 1"), {"x": -1, "y": 1}, True),
        (GUROBI + lp("c: 2x + 3z >= 1"), {"2x": 1, "3z": 1}, True),
        (GUROBI + lp("c: 4 2x >= 1"), {"2x": 4}, True),
        (GUROBI + lp("c: 1_2 + x >=1"), {"_2": 1, "x": 1}, True),
        (PULP + lp("c: 2a + x >= 1"), {"2a": 1, "x": 1}, True),
        (PULP + lp("c: 2x + y >= 1"), {"x": 2, "y": 1}, True),
        (lp("c: 1_2 + 1_3 >= 1"), {"1_2": 1, "1_3": 1}, True),
        (lp("c: 4 2024_buy >= 1"), {"2024_buy": 4}, True),
        (lp("c: 2a + 3b >= 1"), {"a": 2, "b": 3}, False),
    ],
)
def test_names_that_start_as_coefficients_do(parse, text, entries, doubtful):
    model = parse(text)
    row = zip(model.column_names, model.matrix.toarray()[0], strict=True)
    assert {name: value for name, value in row if value} == entries
    assert ["two ways" in warning for warning in model.warnings] == [True] * doubtful


@pytest.mark.parametrize("header", ["", GUROBI])
@pytest.mark.parametrize("label", ["1", "2 ", "7[0]", "2024_buy", "1e3", "1.5", "1-2"])
def test_labels_that_start_with_a_digit(parse, header, label):
    model = parse(header + lp(f"c: x >=\n 3\n {label}: 2 y >= 1"))
    assert (model.row_names, model.row_lower.tolist()) == (("c", label.strip()), [3, 1])
    assert (model.matrix.toarray().tolist(), model.warnings) == ([[1, 0], [0, 2]], ())


@pytest.mark.parametrize(
    ("written", "cost"),
    [
        ("-2.000000000000e0", 2),
        ("-2.000000000000e-1", 0.2),
        ("2.000000000000e+00", 2),
        ("2.000000000000e-01", 0.2),
        ("2", 2),
    ],
)
def test_pulp_4_negates_the_costs_under_its_comment(parse, written, cost):
    body = f"NAME\nROWS\n N o\nCOLUMNS\n tiny o 0.000000000000e-12\n x o {written}\nENDATA"
    model = parse("*SENSE:Maximize\n" + body)
    assert (model.maximize, model.costs[1]) == (True, cost)
    assert parse("OBJSENSE\n MAX\n" + body).costs[1] == float(written)


def test_lazy_constraints_with_a_level(parse):
    model = parse(lp(rest="Lazy Constraints 2\n x <= 4"))
    assert model.matrix.toarray().tolist() == [[1, 1], [1, 0]]


@pytest.mark.parametrize("name", ["scenario", "pwl", "delayed", "model", "partial"])
def test_a_column_may_have_the_name_of_a_section(parse, name):
    model = parse(lp(f"{name} + x >= 1", f"Bounds\n {name} <= 4\nGenerals\n {name}"))
    assert (model.column_names[2], model.column_upper[2], model.integer[2]) == (name, 4, True)


@pytest.mark.parametrize(
    ("bounds", "upper", "warns"),
    [("x <= -4", -4, True), ("x <= inf", inf, False), ("1 <= x <= 4", inf, False)],
)
def test_free_keeps_only_a_lone_upper_bound(parse, bounds, upper, warns):
    model = parse(lp(rest=f"Bounds\n {bounds}\n x Free"))
    assert (model.column_lower[0], model.column_upper[0]) == (-inf, upper)
    assert len(model.warnings) == warns


@pytest.mark.parametrize(
    "rest", ["Bounds\n X <= 4\n X >= 1", "Bounds\n 1 <= X", "Bounds\n X free", "Binaries\n x X"]
)
def test_a_column_with_only_a_bound_may_be_a_slip(parse, rest):
    model = parse(lp(rest=rest))
    assert model.column_names == ("x", "y", "X")
    assert [warning.endswith("misspelt: 'X'") for warning in model.warnings] == [True]


def test_many_columns_that_are_only_in_bounds(parse):
    records = "".join(f" UI b u{j} {j}\n MI b u{j}\n" for j in range(20))
    model = parse(mps(bounds=f" LO b x 2\n{records} UP b x 3\n UP other unseen 1\n"))
    assert model.column_lower.tolist() == [2, *[-inf] * 20]
    assert model.column_upper.tolist() == [3, *range(20)]
    assert model.integer.tolist() == [False, *[True] * 20]
    assert model.warnings[0].endswith("'u2' and 17 more")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GUROBI + lp("c: x + 3 >= 1"), "line 6: found '3' among the terms"),
        (PULP + lp("c: 1 + 2 >= 1"), "line 5: found '1' among the terms"),
        (GUROBI + lp("c: 3 >= 1"), "line 6: found '3' among the terms"),
        (GUROBI + lp(objective="4 17"), "line 4: found '17' among the terms"),
        (GUROBI + lp("c: 1 <= x <= 2\n d: x y >= 1"), "line 7: found 'y'"),
        (lp("c: 2x + 3y >= 1", "Bounds\n 2x <= 4", "3x + 2y"), "line 6: found '2x'"),
        (lp(rest="Scenario\nBounds\n x <= 1"), "line 5: found a scenario"),
        (lp(rest="Generals\n x\nPwl\n p: x = y 0 (0, 0) 1"), "piecewise-linear constraint"),
        (lp(rest="Generals\nx\nPartial Integers\ny > 3"), "partial integer"),
        (lp(rest="Generals\nx\nSemi Continuous\ny > 3"), r"semi-continuous column \('y'\)"),
        (lp(rest="Model cuts\n d: x <= 3"), "a cut for integer programs"),
        (lp(objective="Priority=0 Weight=1\n x"), "more than one objective"),
        (lp("x >= 1", objective="x\n other: y"), "more than one objective"),
        (lp(objective="x\nMaximize\n y"), "more than one objective"),
        ("Minimize\n x\n c: x >= 1\n d: x <= 2\nEnd", "or Subject To$"),
        (lp() + "\nTITLE t\nSUB x 4 ! at most", "line 9: found 'SUB x 4' after End.*LINDO"),
        (lp() + "INT x", "LINDO"),
        ("! plan\nMAX 2 X\nST\nX < 4\nEND", "LINDO"),
        ("MAX 2 X\nST\n 2) X < 4\nEND", "LINDO"),
        ("max: 3x + 2y;\nc: x <= 4;", "lp_solve -S1"),
        ("// plan\nmin: ;\nx >= 1;", "lp_solve -S1"),
        ("/* plan */\nvar x >= 0;\nmaximize z: x;", "glpsol --math"),
        (mps(rows=" N second 0 1 1e-06 0\n"), "more than one objective"),
        (mps(rows="MODELCUTS\n G cut\n"), "a cut for integer programs"),
        (mps(rest="PWLNAM\n p x x 0 1\n"), "piecewise-linear constraint"),
        (mps(bounds=" PI b x 3\n"), "partial integer"),
        (mps(bounds=" UP b x 3\n UP b 4\n"), "a set name, a column and a value"),
        (mps(bounds=" FR typo 0\n"), "a column declared in COLUMNS"),
        ("NAME m FREEIEEE\nROWS\n N o\nCOLUMNS\n x o g04000000000\nENDATA", "encoded numbers"),
    ],
)
def test_a_refusal_names_its_cause(parse, text, message):
    with pytest.raises(FormatError, match=message):
        parse(text)
