from math import inf

import pytest

from pivotry import FormatError


def mps(columns=" x o 1 a 2\n y a 3 b 4", rest="", head="NAME t", rows=" N o\n L a\n G b"):
    return f"{head}\nROWS\n{rows}\nCOLUMNS\n{columns}\n{rest}\nENDATA\n"


@pytest.mark.parametrize(
    "columns",
    [
        " x a 2\n y b 4 a 3\n x o 1",
        " x o 1 a 2\n x a 2.0\n y a 3 b 4\n x b 0",
        "x o 1 a 2\ny a 3 b 4",
        " x o 1D0 $ a 9\n* x b 9\n x a .2d+1\n y $ note\n y a +3. b 4 $ note",
        " x o 1\n\t\ta 2\n y a 3\n              b 4",
    ],
)
def test_spellings_of_one_matrix(parse, columns):
    assert parse(mps(columns)) == parse(mps())


def test_names_that_look_like_something_else(parse):
    model = parse(mps(" RHS $a 1\nBOUNDS MARKER 2\n $x $a 3", rows=" N o\n L $a\n G MARKER"))
    assert model.column_names == ("RHS", "BOUNDS", "$x")
    assert model.matrix.toarray().tolist() == [[1, 0, 3], [0, 2, 0]]


@pytest.mark.parametrize("width", [len, lambda name: len(name.encode())], ids=["text", "bytes"])
def test_fixed_names_with_spaces_and_accents(parse, width):
    name = "é é"
    columns = (
        f"    {name}{' ' * (10 - width(name))}{'a b':10}{7:12}   $ a comment that runs on and on"
    )
    model = parse(mps(columns, rows=" N  o         $ note\n L  a b"))
    assert (model.column_names, model.row_names, model.matrix[0, 0]) == ((name,), ("a b",), 7)


@pytest.mark.parametrize(
    ("head", "maximize"),
    [
        ("OBJSENSE\n MAX\nNAME t", True),
        ("NAME t\nobjsense\nmaximize", True),
        ("*SENSE:Maximize\nNAME t\nOBJSENSE MIN", False),
    ],
)
def test_sense(parse, head, maximize):
    model = parse(mps(head=head))
    assert (model.maximize, model.name, model.warnings) == (maximize, "t", ())


@pytest.mark.parametrize("head", ["OBJNAME b", "NAME\nOBJNAME\n b"])
def test_objective_name(parse, head):
    model = parse(mps(head=head, rows=" N o\n L a\n N b", rest="RHS\n r o 1 b 2"))
    assert (model.costs.tolist(), model.constant, model.row_names) == ([0, 4], -2, ("a",))


@pytest.mark.parametrize(
    ("records", "lower", "upper"),
    [
        ("", 0, 1),
        (" LO s x 2", 2, inf),
        (" MI s x", -inf, inf),
        (" PL x", 0, inf),
        (" BV x 1", 0, 1),
        (" FR s x 0", -inf, inf),
        (" UI s x -3", -inf, -3),
        (" UP s x -3\n LO s x 0", 0, -3),
        (" UP s x 1e20\n LI s x -Infinity", -inf, inf),
        (" UP s y 5\n UP other x 9", 0, 1),
    ],
)
def test_bounds_of_a_marked_column(parse, records, lower, upper):
    columns = " m 'MARKER' 'INTORG'\n x a 1\n m 'MARKER' 'INTEND'\n y a 1"
    model = parse(mps(columns, f"BOUNDS\n{records}"))
    assert (model.column_lower[0], model.column_upper[0]) == (lower, upper)
    assert model.integer.tolist() == [True, False]


def test_first_of_several_sets(parse):
    model = parse(mps(rest="RHS\n one a 1\n two a 5 b 6\n one b 2\nRANGES\n r b 1e30"))
    assert (model.row_lower.tolist(), model.row_upper.tolist()) == ([-inf, 2], [1, inf])
    assert model.warnings == ("RHS has several sets: 'one' is used, and not 'two'",)


def test_harmless_leftovers(parse):
    assert parse(mps(rest="QUADOBJ\nSOS\nINDICATORS")) == parse(mps())
    assert "after ENDATA" in parse(mps() + "BOUNDS\n UP s x 1").warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (mps(" x a 1\n y a 1\n x a 2"), "line 9: found 2.0 for column 'x' in row 'a'"),
        (mps(" x o 1 o 2"), "in row 'o'"),
        (mps(" x a 1,5"), "line 7: found '1,5', expected a number.*decimal comma"),
        (mps(" x a nan"), "expected a number"),
        (mps(" x a 1.5.2"), "expected a number"),
        (mps(" x a 1e999"), "finite coefficient"),
        (mps(" x a 1\n b 2"), "line 8: .*expected a column"),
        (mps(" x a 1 b 2 o 3"), "one or two pairs"),
        (mps(rows=" N o\n L a\n G a"), "row 'a' again"),
        (mps(rows=" N o\n X a"), "a row type"),
        (mps(head="OBJSENSE\n UP"), "MAX or MIN"),
        (mps(head="OBJSENSE"), "MAX or MIN"),
        (mps(head="OBJNAME a"), "line 1: .*an N row"),
        (mps(rest="RHS\n r c 1"), "a row declared"),
        (mps(rest="RHS\n r a 1 a 2"), "one value for row 'a'"),
        (mps(rest="RHS\n r o inf"), "finite objective constant"),
        (mps(rest="RHS\nROWS\n L c"), "ROWS and COLUMNS before"),
        (mps(rest="BOUNDS\n UP s x"), "and a value"),
        (mps(rest="BOUNDS\n XX s x 1"), "a bound type"),
        (mps(rest="BOUNDS\n SC s x 1"), "semi-continuous"),
        (mps(rest="BONDS\n UP s x 1"), "found 'BONDS', expected a section"),
        (mps(rest=" RHS\n r a 1"), "must start in column 1"),
        (mps(rest="QCMATRIX a\n x x 1"), "quadratic constraint"),
        (mps(rest="SOS\n S1 s\n x 1\nCSECTION k 0.0 QUAD\n x"), "ordered set.*conic"),
        (mps(rest="INDICATORS\n IF a x 1"), "indicator"),
        (mps(" s 'MARKER' 'SOSORG'"), "special ordered set"),
        (mps() + "QMATRIX\n x x 1\nENDATA", "quadratic"),
    ],
)
def test_errors(parse, text, message):
    with pytest.raises(FormatError, match=message):
        parse(text)
