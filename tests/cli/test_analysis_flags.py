import json
import math
from pathlib import Path

import attrs
import pandas
import pytest

import pivotry
from pivotry.analysis import conflict_filter

INFEASIBLE = "Minimize\n x\nSubject To\n need: x + 2 y >= 9\nBounds\n x <= 1\n y <= 3\nEnd\n"
UNBOUNDED = "Maximize\n x\nSubject To\n link: x - 2 y = 1\nEnd\n"


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


def interrupt(*_, **__):
    raise KeyboardInterrupt


def test_ranges_are_printed_and_saved(run):
    text = " ".join(run("solve model.lp --ranging --output r.json").stdout.split())
    assert "Column Value Lower Upper Reduced cost Cost From To x 3 0 inf 0 3 2 4" in text
    assert "Slack Shadow price From To wood 4 -inf 4 0 1 3.5 4.6 time 6 -inf 9 3 0 6 inf" in text
    saved = strict(Path("r.json").read_text())["ranging"]
    assert saved == strict(run("solve model.lp --ranging --json").stdout)["ranging"]
    assert saved["rhs"]["time"] == pytest.approx(
        {"side": "upper", "value": 9, "lower": 6, "upper": None}
    )
    run("check model.lp r.json")


def test_a_conflict_is_printed_by_name(run):
    assert (
        "row need: x + 2 y >= 9\n  bound x <= 1\n"
        in run("solve - --explain", input=INFEASIBLE).stdout
    )
    document = strict(run("solve - --explain --ranging --json", input=INFEASIBLE).stdout)
    assert document["ranging"] is None
    assert [m["side"] for m in document["explanation"]["members"]] == ["lower", "upper", "upper"]


def test_a_runaway_is_printed_by_name(run):
    assert "x rises by 1\n  y rises by 0.5" in run("solve - --explain", input=UNBOUNDED).stdout
    found = strict(run("solve - --explain --json", input=UNBOUNDED).stdout)["explanation"]
    assert found["directions"] == pytest.approx({"x": 1, "y": 0.5})


def test_a_flag_that_does_not_apply_says_so(run):
    assert "nothing to explain" in run("solve model.lp --explain").stderr
    assert "no ranges" in run("solve - --ranging", input=UNBOUNDED).stderr
    assert not {"ranging", "explanation"} & set(strict(run("solve model.lp --json").stdout))


def test_ctrl_c_during_the_analysis_loses_nothing(run, monkeypatch):
    monkeypatch.setattr(conflict_filter, "prove", interrupt)
    monkeypatch.setattr(pivotry, "ranging", interrupt)
    assert "may not be irreducible" in run("solve - --explain", 130, input=INFEASIBLE).stdout
    document = strict(run("solve model.lp --ranging --json", 130).stdout)
    assert (document["status"], document["ranging"]) == ("optimal", None)


@pytest.mark.parametrize("model", [INFEASIBLE, UNBOUNDED])
def test_a_verdict_with_no_optimum_points_to_explain(run, model):
    assert "Add --explain" in run("solve -", input=model).stdout
    assert "--explain" not in run("solve - --explain", input=model).stdout
    assert "--explain" not in run("solve model.lp").stdout


def test_the_csv_has_ranges_on_request(run):
    run("solve model.lp -o plain.csv")
    run("solve model.lp -o ranged.csv --ranging")
    plain, ranged = (
        pandas.read_csv(name, index_col="name") for name in ("plain.csv", "ranged.csv")
    )
    assert list(ranged) == [*plain, "rhs", "range_lower", "range_upper"]
    assert ranged.loc["x", ["cost", "range_lower", "range_upper"]].tolist() == pytest.approx(
        [3, 2, 4]
    )
    assert ranged.loc["time", "upper":"range_upper"].tolist() == pytest.approx(
        [9, 3, math.nan, 9, 6, math.nan], nan_ok=True
    )


def test_ranging_out_of_time_keeps_the_solution_and_every_output_shows_the_doubt(run, monkeypatch):
    solve = pivotry.solve

    def slow_solve(*arguments, **keys):
        return attrs.evolve(solve(*arguments, **keys), seconds=100.0)

    monkeypatch.setattr(pivotry, "solve", slow_solve)
    done = run("solve model.lp --ranging --time-limit 60 -o r.json -o r.csv -o r.xlsx")
    document = strict(Path("r.json").read_text())
    ranges, (warning,) = document["ranging"], document["ranging"]["warnings"]
    assert (document["status"], document["objective"]) == ("optimal", pytest.approx(11))
    assert ranges["doubtful"] is ranges["costs"]["x"]["doubtful"] is True
    assert warning.startswith("the time limit was reached")
    assert warning in " ".join(done.stderr.split())
    assert "x ? " in done.stdout
    table = pandas.read_csv("r.csv", index_col="name")
    assert (table.loc[warning, "kind"], table.loc["x", "range"]) == ("warning", "doubtful")
    sheets = pandas.read_excel("r.xlsx", sheet_name=None, index_col=0)
    assert sheets["Summary"].loc["Warning", "Value"] == warning
    assert sheets["Columns"].loc["x", "Range"] == "doubtful"


def test_the_page_and_the_frames_say_which_ranges_are_doubtful(tmp_path):
    result = pivotry.solve(pivotry.Model([-1, 0], [[1, 1]], 0, 1, 0, [9, 0]))
    ranges = pivotry.ranging(result, time_limit=0)
    assert "doubtful for column x0, and for row r0" in ranges.warnings[0]
    assert result.to_pandas(ranges)[0]["range"].tolist() == ["doubtful", "sure"]
    pivotry.write_result(result, tmp_path / "r.html", ranging=ranges)
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert ranges.warnings[0] in page
    assert "<td>x0</td><td>doubtful</td>" in page
