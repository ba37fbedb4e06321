"""What a report shows of the strategies under study, and what it does not claim."""

import re

import pytest

import pivotry
from pivotry import study
from pivotry.study.reports import figures
from pivotry.study.reports.crossing import conclusion
from pivotry.study.reports.plots import COLORS
from pivotry.study.statistics import Comparison
from study_helpers import made_up, random_model, read_table

pytestmark = pytest.mark.usefixtures("no_figures")

MODEL = random_model(0)


class Never(pivotry.RefactorPolicy):
    def due(self, stats):
        return False


class PrimalOnly(pivotry.Pricing):
    methods = ("primal",)


class Twin(pivotry.Pricing):
    """Dantzig's rule, in Python."""

    def choose(self, candidates):
        return candidates.best


def crowd():
    """Twenty built-ins, a little to 16 times slower, and a stranger's that hardly differs."""
    factors = {"base": 1, **{f"v{k}": 1.5 + k / 10 for k in range(18)}, "slow": 16, "fast": 0.9}
    times = {name: [[x, x * 1.001]] for name, x in (factors | {"mine": 1.1}).items()}
    plan, rows = made_up(times)
    plan["subjects"] = {"mine": [{"key": "k", "title": "mine", "third_party": True}]}
    trace = {"fill": [[0, 1], [1, 2]], "residual": [[0], [1e-9]], "factorized": [0]}
    return Comparison(plan, [row | {"trace": trace, "iterations": 2, "work": 1} for row in rows])


def test_the_largest_effects_come_first_and_a_third_party_is_never_folded_away():
    [slower] = [line for line in conclusion(crowd()) if line.startswith("Slower")]
    assert re.findall(r"(\w+) at ", slower) == ["slow", "v17", "v16", "v15", "mine"]
    assert slower.endswith("and 15 more.")


def test_every_figure_shows_the_third_party_and_the_extremes_each_in_its_one_colour():
    comparison = crowd()
    [traces] = figures.trace_figures(comparison, 1)
    curves = figures.profile_figure(comparison).draw.args[0]["Time"]
    drawn = [figures.interval_figure(comparison).draw.args[0].values(), curves, traces.draw.args[0]]
    colours = [{look.name: look.color for look in looks} for looks in drawn]
    for name in ("mine", "slow", "fast"):
        assert colours[0][name] == colours[1][name] == colours[2][name]
    assert len(set(colours[1].values())) == len(curves) < len(comparison.variants)
    svg = traces.draw()
    assert {colour for colour in COLORS[:-1] if colour in svg} == set(colours[2].values())


@pytest.mark.parametrize(
    ("keys", "name"),
    [
        ({"vary": {"refactor": [Never]}}, "refactor=Never"),
        ({"vary": {"refactor": [Never]}, "replay": True}, "refactor=Never"),
        ({"vary": {"pricing": [PrimalOnly]}, "method": "dual"}, "pricing=PrimalOnly"),
        ({"vary": "start=triangular+slack", "start": "triangular"}, "start=slack"),
    ],
)
def test_a_strategy_that_never_acted_is_not_tested(keys, name, out):
    results = study.run(MODEL, out=out, seeds=2, by="work", **keys)
    assert results.conclusion.startswith("Nothing was tested")
    assert f"Not tested, as it never acted: {name}." in results.conclusion
    for table in (*results._document.summary, *results._document.brief):
        assert "not tested" in " ".join(map(str, table.rows[-1]))


def test_an_untested_variant_does_not_win(out):
    vary = {"refactor": [{"name": "fixed-count", "limit": 1}, Never]}
    results = study.run(MODEL, vary, out, seeds=3, by="work")
    work = {row["variant"]: row["work"] for row in results.rows}
    assert work["Never"] < work["fixed-count(limit=1)"] / 2
    assert results.conclusion.startswith("Nothing was tested")


def test_a_variant_is_tested_if_any_of_its_strategies_acted(out):
    often = {"name": "fixed-count", "limit": 1}
    results = study.run(
        MODEL, {"refactor": [often, ["work-clock", Never]]}, out, seeds=3, by="work", refactor=often
    )
    assert results.conclusion.startswith("refactor=work-clock+Never needs less work")
    assert "Not tested, as it never acted: refactor=Never." in results.conclusion


def test_work_and_iterations_judge_a_python_rule_as_its_compiled_twin(out):
    def report(by):
        return study.run(MODEL, {"pricing": ["dantzig", Twin, "bland"]}, out, seeds=3, by=by)

    timed = report("time").conclusion
    assert "Python in pricing=Twin. To judge the idea alone, use --by work or --by iter" in timed
    assert "The same pivots and work as pricing=dantzig in every run: pricing=Twin." in timed
    for by, words in (("work", "More work"), ("iterations", "More iterations")):
        results = report(by)
        assert f"{words} than pricing=dantzig: pricing=bland at" in results.conclusion
        assert "--by" not in results.conclusion
        assert study.load(out).conclusion == results.conclusion
        assert results._plan["reused"] == 9


def test_each_new_kind_is_an_axis_and_the_table_keeps_its_plain_labels(out):
    vary = ["pricing", "ratio-test", "start=slack"]
    results = study.run(MODEL, vary, out, separately=True, seeds=1, start="triangular")
    titles = {row["variant"]: row["title"] for row in read_table(out)}
    assert all(row["ok"] for row in results.rows)
    assert len(titles) == 1 + 3 + 2 + 1
    assert [titles[name] for name in ("bland", "harris", "slack")] == [
        "pricing=bland",
        "ratio_test=harris",
        "start=slack",
    ]
    assert "Not tested" not in results.conclusion
    assert "Python" not in results.conclusion


def test_a_start_that_never_takes_over_is_still_tested_on_its_own(out):
    both = ["triangular", "interior-point"]
    results = study.run(MODEL, "start=interior-point", out, start=both, seeds=1, by="iterations")
    assert results.rows[1]["actions"]["start=interior-point"] == 1
    assert "never acted" not in results.conclusion
    assert "Compare starts by work or by time." in results.conclusion
    assert results.rows[1]["own_work"] > results.rows[0]["own_work"]


def test_a_rule_that_the_engine_had_to_overrule_is_named(out):
    class Lost(pivotry.Pricing):
        def choose(self, candidates):
            return None

    results = study.run(MODEL, {"pricing": [Lost]}, out, seeds=1)
    assert "The engine had to step in for pricing=Lost" in results.conclusion
