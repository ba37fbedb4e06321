"""The faults of compiled strategies, whose answers reach the engine with no Python in between."""

from pathlib import Path

import pytest

import pivotry
from pivotry.testing.models import SHAPES, generate

PROJECTS = [Path(__file__).with_name("compiled_faults")]
NAMED = r"'bad' \(compiled.faults 1.0\)"

pytestmark = pytest.mark.usefixtures("site")
each_method = pytest.mark.parametrize("method", ["dual", "primal"])


def solve(case, kind, options, **keys):
    return pivotry.solve(case.model, **{kind: {"name": "bad", **options}}, presolve=False, **keys)


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        ("scaler", {"factor": "0"}, "returned 0.0"),
        ("scaler", {"factor": "nan"}, "returned nan"),
        ("scaler", {"factor": "text"}, "raised ValueError"),
        ("pivot_search", {"fault": "outside"}, "not in the active submatrix"),
        ("pivot_search", {"fault": "small"}, "fails the stability threshold"),
        ("pivot_search", {"fault": "none"}, "found no pivot"),
        ("pivot_search", {"fault": "raises"}, "raised SystemExit"),
        ("updater", {"ftran_factor": "text"}, "raised ValueError"),
        ("updater", {"on_update": "raises"}, "raised SystemExit"),
        ("refactor", {}, "raised SystemExit"),
        ("pricing", {"choice": "text"}, "raised ValueError"),
        ("ratio_test", {"choice": "text"}, "raised ValueError"),
        ("start", {"fault": "raises"}, "raised SystemExit"),
        ("start", {"fault": "outside"}, "cannot make variable -1 basic"),
        ("start", {"fault": "twice"}, "cannot make variable [0-9]+ basic"),
    ],
)
def test_a_fault_is_reported(kind, options, message):
    with pytest.raises(pivotry.PluginError, match=f"{NAMED} .*{message}"):
        solve(generate("plain"), kind, options, pivot_threshold=0.9)


@each_method
@pytest.mark.parametrize("choice", ["-1", "0", "1000000"])
@pytest.mark.parametrize("kind", ["pricing", "ratio_test"])
def test_a_wrong_choice_is_overruled(kind, choice, method):
    case = generate("plain")
    result = solve(case, kind, {"choice": choice}, method=method)
    case.assert_answered_by(result)
    assert result.stats["interventions"][kind] > 0
    assert any("'bad'" in warning for warning in result.warnings)


def test_what_a_start_has_written_before_it_gives_up_is_ignored():
    case = generate("plain")
    result = solve(case, "start", {"fault": "gives up"})
    case.assert_answered_by(result)
    assert result.stats["start_fallbacks"] == {"bad": 1}


WRONG = [{"on_update": "idles"}] + [
    {"after": after, **dict.fromkeys(methods, factor)}
    for factor in ("2", "-1", "0", "1.0001", "1e300", "nan")
    for methods in (["ftran_factor"], ["btran_factor"], ["ftran_factor", "btran_factor"])
    for after in (0, 1)
]


@each_method
@pytest.mark.parametrize("options", WRONG, ids=str)
def test_wrong_solves_are_reported(options, method):
    with pytest.raises(pivotry.PluginError, match=f"{NAMED} gives wrong solves"):
        solve(generate("plain"), "updater", options, method=method)


@each_method
@pytest.mark.parametrize("rows", [2, 5, 20])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_short_solve_ends_in_a_report_or_the_right_answer(shape, rows, method):
    case, reports = generate(shape, rows), []
    for options in WRONG:
        try:
            case.assert_answered_by(solve(case, "updater", options, method=method))
        except pivotry.PluginError as error:
            reports.append(str(error))
    assert reports
    assert all(report.startswith("updater 'bad'") for report in reports)


@each_method
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("options", [{"on_update": "gives up"}, {"ftran_factor": "1.00000001"}])
def test_a_poor_updater_only_costs_time(options, shape, method):
    case = generate(shape)
    case.assert_answered_by(solve(case, "updater", options, method=method))


def test_another_interface_version_is_refused():
    with pytest.raises(pivotry.PluginError, match=r"faults 1.0.*'newer'.*build it again"):
        pivotry.Config(refactor="newer")
