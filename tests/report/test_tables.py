"""Activities and slacks, pandas tables and the display in a notebook."""

import pickle
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import pivotry
from pivotry.formats.result import result_to_json

INF = np.inf
MODEL = pivotry.Model(
    [3, 5],
    [[1, 0], [0, 2], [3, 2], [1, 1], [1, -1]],
    [-INF, -INF, -INF, 7, -INF],
    [4, 12, 18, 20, INF],
    maximize=True,
    row_names=["frames", "glass", "assembly", "ranged", "free"],
    column_names=["007", "<b>$x$</b>"],
)
INFEASIBLE = pivotry.Model([1], [[1]], 2, column_upper=1)


def test_activities_and_slacks():
    result = pivotry.solve(MODEL)
    assert not {"activities", "slacks"} & vars(result).keys(), "a solve must not pay for them"
    assert result.activities == pytest.approx([2, 12, 18, 8, -4])
    assert result.slacks == pytest.approx([2, 0, 0, 1, INF])
    document = result_to_json(result)
    assert document["activities"] == result.by_name("activities")
    assert document["slacks"] == pytest.approx(
        {"frames": 2, "glass": 0, "assembly": 0, "ranged": 1, "free": None}
    )
    assert np.array_equal(pickle.loads(pickle.dumps(result)).slacks, result.slacks)


def test_without_a_point_there_are_none():
    result = pivotry.solve(INFEASIBLE)
    assert (result.activities, result.slacks, result_to_json(result)["slacks"]) == (None,) * 3


@pytest.mark.parametrize(
    ("x", "dual", "slack"),
    [
        ([1e6, 1e6 + 2e-10], 0, 0),  # rounding in large terms
        ([1e6, 1e6 + 2**-10], 0, 2**-10),
        ([0, 1e-9], 0, 1e-9),
        ([0, 1e-9], 1, 0),  # within the tolerance of a row that has a price
        ([0, 1e-3], 1, 1e-3),
        ([1e-9, 0], 0, 0),  # beyond the bound
    ],
)
def test_only_noise_is_taken_for_no_slack(x, dual, slack):
    model = pivotry.Model([0, 0], [[-1, 1]], 0)
    result = pivotry.Result(model=model, status="optimal", x=np.array(x), duals=np.array([dual]))
    assert result.slacks[0] == slack


def test_a_released_pickle_has_them():
    path = Path(__file__).parents[1] / "released/d7a22ac/objects.pickle"
    result = pickle.loads(path.read_bytes())["result"]
    assert result.activities == pytest.approx(result.model.matrix @ result.x)
    assert not (result.slacks * result.duals).any()


def test_pandas_tables():
    result = pivotry.solve(MODEL)
    columns, rows = result.to_pandas(pivotry.ranging(result))
    assert " ".join(columns) == "value lower upper reduced_cost cost cost_lower cost_upper"
    assert columns.loc["007"].tolist() == pytest.approx([2, 0, INF, 0, 3, 0, 7.5])
    assert rows.loc["frames", :"dual"].to_dict() == pytest.approx(
        {"activity": 2, "lower": -INF, "upper": 4, "slack": 2, "dual": 0}
    )
    assert rows.loc["glass", "dual":].tolist() == pytest.approx([1.5, 12, 6, 18])
    columns.loc["007", "value"] = 9
    assert result.x[0] == pytest.approx(2)
    columns, rows = pivotry.solve(INFEASIBLE).to_pandas()
    assert (list(columns), list(rows)) == (["lower", "upper", "cost"], ["lower", "upper", "ray"])


def test_pandas_tables_refuse_what_does_not_fit(monkeypatch):
    result = pivotry.solve(MODEL)
    with pytest.raises(pivotry.ModelError, match="another model"):
        pivotry.solve(INFEASIBLE).to_pandas(pivotry.ranging(result))
    with pytest.raises(pivotry.ModelError, match="not True"):
        result.to_pandas(ranging=True)
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        result.to_pandas()


def shown(model):
    page = ElementTree.fromstring(pivotry.solve(model)._repr_html_())
    return page, [[cell.text for cell in line] for line in page.iter("tr")]


def test_a_notebook_shows_tables_with_names_as_text():
    page, lines = shown(MODEL)
    assert "".join(page[0].itertext()).startswith("optimal, objective 36,")
    assert ["<b>$x$</b>", "6", "0", "inf", "0", "5"] in lines
    assert ["glass", "12", "-inf", "12", "0", "1.5"] in lines
    assert shown(INFEASIBLE)[1] == [["Row", "Lower", "Upper", "Ray"], ["r0", "2", "inf", "1"]]


def test_a_notebook_shows_the_largest_of_many():
    page, lines = shown(pivotry.Model(1, np.zeros((0, 100)), column_lower=np.arange(100)))
    assert [line[0] for line in lines[1:]] == [f"x{j}" for j in range(99, 79, -1)]
    assert "the 20 largest of the 99" in page[-1].text


@pytest.mark.parametrize("keys", [{}, {"exact": True}, {"presolve": False, "pricing": "devex"}])
def test_the_docs_explain_every_key_of_stats(keys):
    docs = Path(__file__).parents[2] / "docs"
    lines = (docs / "stats.md").read_text(encoding="utf-8").splitlines()
    explained = " ".join(line.split("|")[1] for line in lines if line.startswith("|"))
    stats = pivotry.solve(pivotry.read(docs / "examples/plan.mps"), **keys).stats
    assert [key for key in stats if f"`{key}`" not in explained] == []
