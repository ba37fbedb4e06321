import openpyxl
import pytest
from openpyxl.utils.escape import unescape

import pivotry
from pivotry.report import workbook

NAMES = ["007", "1e5", "=A1", "{=A1}", "TRUE", "http://a.b", " x ", "<r>&</r>", "a\x1bb", "größe"]
MODEL = pivotry.Model(range(1, 11), [[1] * 10], 2.5, row_names=["-need"], column_names=NAMES)


def sheets(tmp_path, result, **more):
    pivotry.write_result(result, tmp_path / "r.xlsx", **more)
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert not [cell for page in book for line in page for cell in line if cell.data_type == "f"]
    return {page.title: list(page.values) for page in book}


def test_names_stay_text_and_numbers_are_numbers(tmp_path):
    result = pivotry.solve(MODEL)
    book = sheets(tmp_path, result, ranging=pivotry.ranging(result))
    assert list(book) == ["Summary", "Columns", "Rows"]
    assert {("Status", "optimal"), ("Objective", 2.5)} <= set(book["Summary"])
    assert [unescape(line[0]) for line in book["Columns"][1:]] == NAMES
    assert book["Columns"][:2] == [
        ("Column", "Value", "Lower", "Upper", "Reduced cost", "Cost", "Cost from", "Cost to"),
        ("007", 2.5, 0, None, 0, 1, 0, 2),
    ]
    assert book["Rows"][1] == ("-need", 2.5, 2.5, None, 0, 1, 2.5, 0, None)


@pytest.mark.parametrize(
    ("model", "line"),
    [
        (pivotry.Model([1], [[1]], 2, column_upper=1), ("r0", "row", "lower", 2, "x0 >= 2")),
        (pivotry.Model([-1], [[1]], 2), ("x0", 1)),
    ],
)
def test_the_explanation_has_a_sheet(tmp_path, model, line):
    result = pivotry.solve(model)
    assert sheets(tmp_path, result, explanation=pivotry.explain(result))["Explanation"][1] == line


def test_a_table_too_long_for_a_sheet_goes_on_in_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_LINES", 4)
    book = sheets(tmp_path, pivotry.solve(MODEL))
    parts = [book[title] for title in ("Columns", "Columns 2", "Columns 3")]
    assert [unescape(line[0]) for part in parts for line in part[1:]] == NAMES


def test_a_name_too_long_for_a_cell_is_refused(tmp_path):
    result = pivotry.solve(pivotry.Model([1], [[1]], column_names=["n" * 40_000]))
    with pytest.raises(pivotry.FormatError, match="32,767 characters"):
        pivotry.write_result(result, tmp_path / "r.xlsx")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("wrong", [{"ranging": True}, {"explanation": True}, {"progress": [1]}])
def test_a_wrong_argument_is_named(tmp_path, wrong):
    with pytest.raises(pivotry.ModelError, match="pivotry"):
        pivotry.write_result(pivotry.solve(MODEL), tmp_path / "r.json", **wrong)
