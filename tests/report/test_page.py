import base64
import hashlib
import json
import math
import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import pivotry
from pivotry.formats.result import read_result
from pivotry.report import page, plots
from pivotry.report.history import History

RELEASE = Path(__file__).parents[1] / "released" / "d7a22ac"
PLAN = pivotry.read(RELEASE / "plan.mps")
NAMES = ["007", "</script><u>x</u>", "<!--<script>", "a&amp;b", "{{ 1 }}", "größe"]
BROWSER = shutil.which("chromium") or shutil.which("google-chrome")


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.source, self.tags, self.texts = source, [], []
        self.feed(source)
        self.text = " ".join(
            " ".join(self.within(lambda tag: tag not in ("script", "style"))).split()
        )
        *data, self.script = self.within("script".__eq__)
        self.tables = [json.loads(text) for text in data]

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        if self.tags and text.strip():
            self.texts.append((self.tags[-1][0], text))

    def within(self, wanted):
        return [text for tag, text in self.texts if wanted(tag)]


@pytest.fixture
def write(tmp_path):
    def write(result, **more):
        pivotry.write_result(result, tmp_path / "r.html", **more)
        return Page((tmp_path / "r.html").read_text(encoding="utf-8"))

    return write


def test_the_page_has_every_part_and_needs_nothing_else(write):
    history = History()
    found = write(history.solve(PLAN, pivotry.Config()), progress=history.steps)
    for part in ("Status optimal Objective 152685.25", "duality gap holds", "Cost from Cost to"):
        assert part in found.text
    assert "make_chairs_jan 162.5 0 0 inf 45 43.5 45.3" in found.text
    drawn = [attributes["aria-label"] for tag, attributes in found.tags if tag == "svg"]
    assert drawn[:5] == ["Objective", "Infeasibility", "Pattern of the matrix", "Matrix", "Costs"]
    assert not re.search(r"https?:|src=|href=\"[^#]|url\(|@import", found.source)
    digest = base64.b64encode(hashlib.sha256(found.script.encode()).digest()).decode()
    assert (
        f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
        in found.source
    )


@pytest.mark.parametrize("kind", ["optimal", "infeasible", "unbounded"])
def test_names_stay_text(write, kind):
    model = pivotry.Model(
        -1 if kind == "unbounded" else 1,
        1e9 * np.eye(6),
        1,
        column_upper=-1e-3 if kind == "infeasible" else np.inf,
        column_lower=-1,
        name=NAMES[1],
        row_names=NAMES[1:] + NAMES[:1],
        column_names=NAMES,
        warnings=[NAMES[1]],
    )
    found = write(pivotry.solve(model))
    assert f"Status {kind}" in found.text
    assert "u" not in [tag for tag, _ in found.tags]
    assert set(NAMES) <= set(found.within("td".__eq__))
    assert [NAMES] in [table["words"] for table in found.tables]
    assert f"row {NAMES[1]} Its entries are too large" in found.text


@pytest.mark.parametrize(
    ("name", "text", "flag"),
    [
        ("shortage.lp", "north row north_a + north_b <= 40", "--explain"),
        ("runaway.lp", "Each time, the objective", "--explain"),
        ("plan.mps", "Right side from", "--ranging"),
    ],
)
def test_a_large_model_is_analysed_only_on_request(write, monkeypatch, name, text, flag):
    result = pivotry.solve(pivotry.read(RELEASE / name))
    assert text in write(result).text
    monkeypatch.setattr(page, "CHEAP_ANALYSIS", 0)
    without = write(result).text
    assert (text in without, flag in without) == (False, True)
    if result.status == "optimal":
        assert text in write(result, ranging=pivotry.ranging(result)).text
    else:
        assert text in write(result, explanation=pivotry.explain(result)).text


def test_results_that_lack_parts(write):
    assert "There is no ranging" in write(read_result(RELEASE / "plan.json", PLAN)).text
    assert "stopped before a verdict" in write(pivotry.solve(PLAN, iteration_limit=1)).text
    assert "no nonzeros" in write(pivotry.solve(pivotry.Model([], np.zeros((0, 0))))).text


def test_a_large_table_is_data_and_not_elements(write):
    size = 100_000
    model = pivotry.Model(np.arange(size), sparse.csc_array(np.ones((1, size))), 1)
    result = pivotry.Result(model=model, status=pivotry.Status.TIME_LIMIT)
    found = write(result)
    assert found.tables[0]["words"] == [list(model.column_names)]
    assert len(found.tags) < 1000
    assert len(found.source) < 40 * size


@pytest.mark.parametrize("maximize", [False, True])
def test_the_history_follows_the_solve_and_does_not_change_it(maximize):
    bounds = PLAN.row_lower, PLAN.row_upper, PLAN.column_lower, PLAN.column_upper
    costs = -PLAN.costs if maximize else PLAN.costs
    model = pivotry.Model(costs, PLAN.matrix, *bounds, maximize=maximize, constant=1e5)
    history = History()
    watched, plain = history.solve(model, pivotry.Config()), pivotry.solve(model)
    assert (watched.stats, watched.basis) == (plain.stats, plain.basis)
    assert history.steps[-1].iterations == plain.iterations
    assert history.steps[-1].objective == pytest.approx(plain.objective)


def corners(mark):
    return [tuple(map(float, pair)) for pair in re.findall(r"[ML]([\d.]+) ([\d.]+)", mark.path)]


def test_the_pattern_marks_the_nonzeros():
    matrix = pivotry.Model(0, [[1, 1, 0, 0], [0, 0, 0, 1]]).columns
    [mark] = plots.pattern_plot(matrix).marks
    assert mark.path == "M0 0h140v85h-140zM210 85h70v85h-70z"


def test_the_bars_stand_at_their_powers_of_ten():
    [plot] = plots.size_plots({"Costs": np.array([2e-3, *[50.0] * 10])})
    (left, low), (right, high) = corners(plot.marks[0])
    places = [plots.WIDTH * plot.x.share(power) + 1 for power in (-3, 1)]
    tops = [plots.HEIGHT * (1 - plot.y.share(power)) for power in (0, 1)]
    assert [left, right, low, high] == pytest.approx([*places, *tops], abs=0.1)


@pytest.mark.parametrize(
    "values", [[0.0], [5.0, 5.0], [1e9, 1e9 + 1e-3], [-1e299, 1e299], [5e-324, 0.0], [1, math.nan]]
)
def test_any_course_stays_within_its_axes(values):
    steps = [
        pivotry.Progress(k, 0.0, "dual phase 2", one, abs(one)) for k, one in enumerate(values)
    ]
    drawn = list(plots.progress_plots(steps, None))
    assert drawn[0].title == "Objective"
    for plot in drawn:
        assert len(set(plot.y.ticks.values())) == len(plot.y.ticks) >= 2
        points = corners(plot.marks[0])
        assert len(points) == len(re.findall("[ML]", plot.marks[0].path))
        assert all(x <= plots.WIDTH and y <= plots.HEIGHT for x, y in points)


def test_a_wild_objective_is_plotted_by_its_distance_from_the_optimum():
    course = enumerate([1e9 + 5, 1e3 + 5, 6.0, 5.0])
    steps = [pivotry.Progress(0, float(k), "a start", value, 0.0) for k, value in course]
    [plot] = plots.progress_plots(steps, 5.0)
    assert (plot.title, plot.x.label) == ("Distance from the optimum", "Seconds")
    assert [1 - y / plots.HEIGHT for _, y in corners(plot.marks[0])] == pytest.approx([0.9, 0.3, 0])


USE = """<script>
const table = document.querySelector("#columns"), seen = [];
const cells = () => [...table.querySelectorAll("td:first-child")];
const look = () => seen.push(cells().map((cell) => cell.textContent));
const search = table.querySelector("input");
const type = (text) => { search.value = text; search.dispatchEvent(new Event("input")); look(); };
const click = (what) => { table.querySelector(what).click(); look(); };
click(".pager button:last-child"); type("X19"); click("th.number button"); type("");
click("input[type=checkbox]"); type("<u>");
document.body.textContent = btoa(JSON.stringify(seen));
</script>"""


@pytest.mark.skipif(BROWSER is None, reason="needs Chromium")
def test_a_browser_pages_searches_sorts_and_filters(write, tmp_path):
    names = [NAMES[1], *(f"x{j}" for j in range(1, 200))]
    values = np.zeros(200)
    values[[0, 19, 195, 199]] = 1e-7, 9, 100, -3
    model = pivotry.Model(1, np.ones((1, 200)), column_lower=values, column_names=names)
    # Without its policy, the page lets a script stand in for the reader.
    source = re.sub("<meta http-equiv.*", "", write(pivotry.solve(model)).source)
    (tmp_path / "used.html").write_text(source + USE, encoding="utf-8")
    flags = ["--headless", "--no-sandbox", "--disable-background-networking", "--dump-dom"]
    command = [BROWSER, *flags, f"--user-data-dir={tmp_path}", (tmp_path / "used.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    seen = json.loads(base64.b64decode(re.search("<body>(.*?)</body>", dom, re.DOTALL)[1]))
    paged, searched, ranked, everything, nonzero, marked_up = seen
    assert paged == names[50:100]
    assert searched == ["x19", *names[190:]]
    assert (ranked[:2], ranked[-1], everything[:3]) == (["x195", "x19"], "x199", nonzero[:3])
    assert nonzero == ["x195", "x19", NAMES[1], "x199"]
    assert marked_up == [NAMES[1]]
