import copy
import re
import runpy
import shutil
from pathlib import Path

import pytest

import pivotry
from pivotry import study
from pivotry.study.replication import claims
from pivotry.study.replication.experiments import find_problems
from pivotry.study.replication.report import report as paper_report
from pivotry.study.statistics import Ratio
from public_models import public
from study_helpers import random_model

ROOT = Path(__file__).parents[2]
PROBLEMS = claims.DESIGNS[1].problems


def claim(text):
    [found] = [one for one in claims.CLAIMS if one.text.startswith(text)]
    return found


@pytest.mark.parametrize(
    ("text", "ratio"),
    [
        ("arithmetic cuts", 0.130),
        ("max cuts", 0.098),
        ("geometric cuts", 0.42),
        ("geometric-max cuts", 0.028),
        ("min-diagonal cuts the time", 381.1 / 436.9),
        ("naive takes", 1.287),
        ("limited takes", 1.092),
        ("limited makes", 1.167),
        ("reid has", 1 - 0.785),
        ("reid takes", 1 - 0.563),
        ("density-growth and", 0.94),
        ("input-density and", 0.97),
    ],
)
def test_the_published_tables_give_the_papers_summaries(text, ratio):
    assert claims.paper_ratio(claim(text)) == pytest.approx(ratio, rel=0.015)


@pytest.mark.parametrize(
    ("text", "ratio", "verdict"),
    [
        ("reid takes", (0.5, 0.4, 0.6), "holds"),
        ("reid takes", (0.9, 0.85, 0.95), "holds weakly"),
        ("reid takes", (0.98, 0.9, 1.1), "does not hold"),
        ("reid takes", (1.2, 1.1, 1.3), "reversed"),
        ("reid takes", (0.8, 0.5, 1.2), "undecided"),
        ("reid takes", (0.4, 0, float("inf")), "undecided"),
        ("naive takes", (1.5, 1.3, 1.7), "holds"),
        ("naive takes", (0.8, 0.7, 0.9), "reversed"),
        ("max changes", (1.0, 0.9, 1.1), "holds"),
        ("max changes", (1.1, 1.0, 1.3), "undecided"),
        ("max changes", (0.6, 0.5, 0.7), "does not hold"),
    ],
)
def test_the_verdict_follows_from_the_interval(text, ratio, verdict):
    assert claims.judge(claim(text), Ratio(*ratio)) == verdict


def test_a_missing_problem_is_named_with_its_source(tmp_path, out):
    for name in PROBLEMS[2:]:
        (tmp_path / f"{name.upper()}.mps.gz").touch()
    with pytest.raises(study.StudyError, match=r"problems scagr7, scsd6\.\n.*Data-Netlib"):
        study.paper(tmp_path, out)


@pytest.mark.parametrize("case", public("netlib", names=["scagr7"]))
def test_netlib_has_the_papers_problems(case):
    assert [one.name for one in find_problems(case.path.parent)] == PROBLEMS


def test_each_experiment_varies_one_strategy_and_the_page_follows_the_runs(
    tmp_path, out, no_figures
):
    for seed, name in enumerate(PROBLEMS):
        pivotry.write(random_model(seed, 20, 30), tmp_path / f"{name}.mps")
    results = study.paper(tmp_path, out, seeds=1)
    assert all(row["ok"] for row in results.rows)
    preset = pivotry.Config(preset="paper", presolve=False, time_limit=60).to_dict()
    for design in claims.DESIGNS:
        rows = [row for row in results.rows if row["experiment"] == design.name]
        solves = [row for row in rows if row["mode"] == "solve"]
        changed = {key for row in solves for key in preset if row["config"][key] != preset[key]}
        assert changed == {design.kind}
        assert ("replay" in {row["mode"] for row in rows}) == (design.number >= 3)
        assert any(row["config"] == preset for row in rows)
        assert len({row["model"] for row in rows}) == (11 if design.number == 2 else 10)

    page = Path(shutil.copy(ROOT / "docs" / "paper.md", tmp_path))
    runpy.run_path(str(ROOT / "tests" / "benchmarks" / "paper.py"))["regenerate"](out, page)
    text = page.read_text(encoding="utf-8")
    assert text.count("## Findings") == 1
    assert results.conclusion.splitlines()[0] in text
    assert re.search(r"cuts the time on pilotnov \| 0.87 \| [^|]*no interval\) \| undecided", text)
    assert re.search(r"min-diagonal\(floor=1e-05\) \| 0 of 11 \(not tested\)", text)
    assert re.search(r"min-diagonal\(floor=0.1\) \| [1-9]\d* of 11 \|", text)
    assert "| min-diagonal(floor=0.1) changes the residual little" in text
    images = re.findall(r"!\[.*\]\((.*)\)", text)
    assert len(images) == 6
    assert all("<svg" in (tmp_path / image).read_text(encoding="utf-8") for image in images)

    # With the default limits alone, at which the policies never ask, table 2 tests nothing.
    plan = copy.deepcopy(results._plan)
    plan["experiments"][1]["variants"] = list(claims.DESIGNS[1].variants)
    verdicts = paper_report(plan, results.rows).summary[1].rows
    assert {str(row[3]) for row in verdicts} == {"not tested"}

    for row in results.rows:
        row["ok"] = (row["variant"], row["model"]) != ("reid", "stair")
    report = paper_report(results._plan, results.rows)
    assert f"2 runs of {len(results.rows)} failed: reid on stair." in report.conclusion
    assert {str(row[k]) for row in report.summary[3].rows for k in (3, 5)} == {"undecided"}
    assert "Failures" in [section.title for section in report.sections]
