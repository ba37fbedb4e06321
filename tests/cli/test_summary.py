"""What `pivotry solve` prints of a solution."""

import shutil
from pathlib import Path

import attrs
import numpy as np
import pytest

import pivotry
from pivotry.cli.layout import Column, fit, fit_closely
from pivotry.cli.summary import print_summary
from pivotry.formats.result import read_result
from pivotry.report.facts import figures_of
from pivotry.report.findings import Findings

TESTS = Path(__file__).parents[1]


@pytest.fixture
def plan(run):
    return pivotry.solve(pivotry.read(shutil.copy(TESTS.parent / "docs/examples/plan.mps", ".")))


def listed(text, names):
    """The numbers beside each of these names, in the order printed."""
    found = {}
    for name, *numbers in filter(None, map(str.split, text.splitlines())):
        if name in names:
            found.setdefault(name, []).extend(map(float, numbers))
    return found


def test_show_says_why_it_lists_nothing(run):
    warning = "no solution to show: the status is iteration_limit"
    assert warning in run("solve model.lp --iteration-limit 0 --show all", 1).stderr
    assert warning not in run("solve model.lp --iteration-limit 0 --show none", 1).stderr


def test_a_small_summary_has_the_binding_rows_and_their_prices(run):
    assert run("solve model.lp").stdout.endswith(
        "Binding row  Activity  Shadow price\n"
        "wood                4             1\n"
        "paint               7             1\n"
    )


def test_of_too_many_the_largest_come_first(run, plan):
    text = run("solve plan.mps").stdout
    for vector in ("x", "duals"):
        values = plan.by_name(vector)
        shown = listed(text, values)
        assert [abs(numbers[-1]) for numbers in shown.values()] == pytest.approx(
            sorted(map(abs, values.values()), reverse=True)[:20], rel=1e-5
        )
        assert [one[-1] for one in shown.values()] == pytest.approx([*map(values.get, shown)], 1e-5)
    assert "of 29 nonzero columns. --show nonzero lists all." in text


@pytest.mark.parametrize("flag", ["", "--ranging", "--exact"])
@pytest.mark.parametrize("show", ["nonzero", "binding", "all", "none"])
def test_show_chooses_the_lines(run, plan, show, flag):
    model = plan.model
    activity = model.matrix @ plan.x
    binds = np.isclose(activity, model.row_lower) | np.isclose(activity, model.row_upper)
    nonzero = [name for name, value in plan.by_name().items() if value]
    binding = np.array(model.row_names)[binds].tolist()
    everything = [*model.column_names, *model.row_names]
    wanted = {"nonzero": nonzero + binding, "binding": binding, "all": everything, "none": []}
    lines = run(f"solve plan.mps --show {show} {flag}").stdout.splitlines()
    firsts = dict.fromkeys(line.partition(" ")[0] for line in lines)
    assert [word for word in firsts if word in everything] == wanted[show]
    assert max(map(len, lines)) <= 80


@pytest.mark.parametrize("spread", [0, 6])
def test_the_sensitivity_report_is_right_and_fits(run, plan, spread):
    """In wild units the ranges need a table of their own."""
    old = plan.model
    rng = np.random.default_rng(0)
    rows, units = (10 ** rng.uniform(-spread / 2, spread / 2, size) for size in old.shape)
    model = pivotry.Model(
        old.costs * units,
        old.matrix.toarray() * units * rows[:, None],
        old.row_lower * rows,
        old.row_upper * rows,
        old.column_lower / units,
        old.column_upper / units,
    )
    pivotry.write(model, "units.mps")
    result = pivotry.solve(model)
    columns, rows = result.to_pandas(pivotry.ranging(result))
    text = run("solve units.mps --ranging").stdout
    assert max(map(len, text.splitlines())) <= 80
    assert text.count("\nColumn ") == text.count("\nRow ") == (2 if spread else 1)
    for table in (columns, rows if spread else rows.drop(columns="rhs")):
        shown = np.array(list(listed(text, table.index).values()))
        assert shown == pytest.approx(table.to_numpy(), rel=6e-4, abs=1e-11)


def test_points_are_aligned_and_noise_is_not_shown(run):
    numbers = Column("N", np.array([1234.5, 0.25, -np.inf, 3e-7, 12345678.9, -0.0]))
    assert [line[3:] for line in fit(list("Habcdef"), [numbers])[1:]] == [
        "    1234.5",
        "       0.25",
        "    -inf",
        "       3e-7",
        "12345679",
        "       0",
    ]
    Path("n.lp").write_text(
        "min\n x\nst\n r: 0.1 x + 0.2 y - 0.3 z = 0\nbounds\n y = 1\n z = 1\nend\n"
    )
    assert pivotry.solve(pivotry.read("n.lp")).slacks[0] == 0
    assert listed(run("solve n.lp --show all").stdout, ["r"])["r"][:4] == [0, 0, 0, 0]


def test_numbers_that_are_compared_lose_the_same_digits():
    sides = [Column("V", np.array([value])) for value in (147.368, 147.361, 147.649)]
    price = Column("Shadow price", np.array([104.125]), apart=True)
    [_, line] = fit_closely(["Row", "r" * 44], [*sides, price])
    assert line.split()[1:] == ["147.4", "147.4", "147.6", "104.125"]


def test_a_long_name_stays_whole_on_a_line_of_its_own():
    names = ["Column", "short", "n" * 79, "\uc0dd" * 37]
    lines = fit(names, [Column("Value", np.array([1.0, 2.0, 3.0]))])
    assert [line.split() for line in lines[1:]] == [
        ["short", "1"],
        [names[2]],
        ["2"],
        [names[3]],
        ["3"],
    ]


def test_every_kind_and_a_strategys_figures_are_shown(run):
    @pivotry.register
    class Counting(pivotry.RefactorPolicy):
        name = "counting"

        def due(self, stats):
            return False

        def figures(self):
            return {"times_asked": 3, "share": 1 / 3, "mood": "calm", "gap": None}

    text = run("solve model.lp --refactor counting --pricing devex --no-presolve").stdout
    for part in ("pricing rule: devex", "ratio test: bound-flipping", "start: triangular"):
        assert part in text
    assert "Figures     counting: times asked 3, share 0.333, mood calm, gap none\n" in text


def test_a_stored_result_shows_the_kinds_that_it_has(plan, capsys):
    result = read_result(TESTS / "released/d7a22ac/plan.json", plan.model)
    print_summary(Findings(result, "plan"), None)
    text = capsys.readouterr().out
    assert ("updater: " in text, "pricing" in text, "Shadow price" in text) == (True, False, True)


def test_a_start_that_was_not_called_is_marked_and_mere_work_is_left_out(run):
    text = run("solve model.lp --start triangular,slack --no-presolve").stdout
    assert "start: triangular + slack (not used)" in text
    result = attrs.evolve(
        pivotry.solve(pivotry.read("model.lp")),
        stats={
            "start_calls": {"a": 1, "b": 1},
            "figures": {"a": {"work": 1}, "b": {"work": 2, "n": 3}},
        },
    )
    assert figures_of(result) == {"b": ["work 2", "n 3"]}
