"""A faulty strategy is named with its distribution. A poor one only costs time."""

import re
import time

import numpy as np
import pytest
from click.testing import CliRunner

import pivotry
from pivotry import PluginError
from pivotry.cli import main
from pivotry.testing.models import SHAPES, generate, sparse_table
from pivotry_plugins.pivot_searches.suhl import Suhl
from pivotry_plugins.refactor_policies.fixed_count import FixedCount
from pivotry_plugins.scalers.max import Max
from pivotry_plugins.updaters.forrest_tomlin import ForrestTomlin

CASE = generate("plain")
# These policies reach every method of an updater, and make the search run early.
KEYS = {"presolve": False, "refactor": [{"name": "fixed-count", "limit": 20}, "min-diagonal"]}
METHODS = [
    (Max, "factors"),
    (Suhl, "choose"),
    *[(ForrestTomlin, name) for name in ("load", "ftran", "btran", "update", "diagonal_range")],
    (FixedCount, "start"),
    (FixedCount, "due"),
]
each_method = pytest.mark.parametrize("method", ["dual", "primal"])


def faulty(base, **members):
    return type("Faulty", (base,), {"name": "faulty", **members})


def solve(strategy, case=CASE, **keys):
    return pivotry.solve(case.model, **KEYS | {strategy.kind: strategy} | keys)


def reported(message):
    return pytest.raises(PluginError, match=rf"^[a-z ]+ 'faulty' \(defined in .*\) .*{message}")


def raising(error):
    def method(self, *arguments):
        raise error

    return method


@pytest.mark.parametrize("error", [KeyError("k"), SystemExit(3), StopIteration(), PluginError("k")])
@pytest.mark.parametrize(
    ("base", "method"), [*METHODS, *[(base, "__init__") for base in dict(METHODS)]]
)
def test_an_exception_names_the_strategy_and_its_line(base, method, error):
    with reported(r"test_faults.py, line \d+") as caught:
        solve(faulty(base, **{method: raising(error)}))
    assert caught.value.__cause__ is error


@pytest.mark.parametrize(("base", "method"), METHODS)
def test_an_exception_in_a_standalone_lu_is_named_too(base, method):
    strategy = faulty(base, **{method: raising(SystemExit())})
    with reported("SystemExit"):
        lu = pivotry.LU([[1, 2], [3, 4]], **{"refactor": "min-diagonal", base.kind: strategy})
        lu.replace_column(0, [5, 1])


@pytest.mark.parametrize(("base", "method"), METHODS)
def test_ctrl_c_and_lack_of_memory_keep_their_meaning(base, method):
    with pytest.raises(pivotry.Interrupted):
        solve(faulty(base, **{method: raising(KeyboardInterrupt())}))
    with pytest.raises(pivotry.OutOfMemoryError, match="'faulty'"):
        solve(faulty(base, **{method: raising(MemoryError())}))


def test_an_updater_that_fails_under_a_policy_is_the_one_named():
    class Measuring(pivotry.RefactorPolicy):
        def due(self, stats):
            return stats.max_diagonal() > 1e9

    with pytest.raises(PluginError, match=r"^updater 'faulty' [^']*TypeError"):
        solve(faulty(ForrestTomlin, diagonal_range=lambda self: None), refactor=Measuring)


@pytest.mark.parametrize(("base", "method"), METHODS[1:])
def test_an_exception_from_progress_is_not_put_down_to_a_strategy(base, method):
    waits = [0.25]

    def slow(self, *arguments):
        time.sleep(waits.pop() if waits else 0)
        return getattr(base, method)(self, *arguments)

    with pytest.raises(ZeroDivisionError):
        solve(faulty(base, **{method: slow}), progress=lambda progress: 1 / 0)


@pytest.mark.parametrize(
    "base", [pivotry.Scaler, pivotry.PivotSearch, pivotry.BasisUpdater, pivotry.RefactorPolicy]
)
def test_a_missing_method_is_named(base):
    with reported("must define"):
        solve(faulty(base))


def test_a_policy_must_answer():
    with reported("returned None"):
        solve(faulty(FixedCount, due=lambda self, stats: None))
    with reported("ambiguous"):
        solve(faulty(FixedCount, due=lambda self, stats: np.ones(2)))


@pytest.mark.parametrize("presolve", [False, True])
@pytest.mark.parametrize("factor", [0.0, np.nan, np.inf, -1.0])
def test_a_bad_scale_factor_is_refused(factor, presolve):
    def factors(self, matrix):
        return np.ones(matrix.shape[0]), np.append(np.ones(matrix.shape[1] - 1), factor)

    with reported(f"returned {factor} for column"):
        solve(faulty(pivotry.Scaler, factors=factors), presolve=presolve)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("decades", [6, 100])
def test_harmful_scale_factors_yield_no_wrong_answer(shape, decades):
    def factors(self, matrix):
        rng = np.random.default_rng(0)
        return [10 ** rng.uniform(-decades, decades, size) for size in matrix.shape]

    case = generate(shape, 20)
    case.assert_answered_by(solve(faulty(pivotry.Scaler, factors=factors), case))


def too_small(active):
    for j in range(active.size):
        for i in set(active.column(j)[0]) - set(active.eligible_rows(j)):
            return i, j


def a_zero(active):
    for j in range(active.size):
        for i in set(range(active.size)) - set(active.column(j)[0]):
            return i, j


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        (too_small, "fails the stability threshold"),
        (a_zero, "not in the active submatrix"),
        (lambda active: (0, 0), "not in the active submatrix|fails"),
        (lambda active: (-1, -1), "not in the active submatrix"),
        (lambda active: (0, active.size), "not in the active submatrix"),
        (lambda active: (2**31 - 1, 0), "not in the active submatrix"),
        (lambda active: (2**70, 0), "neither"),
        (lambda active: (0.0, 0.0), "neither"),
        (lambda active: (0, 0, 0), "neither"),
        (lambda active: "ab", "neither"),
        (lambda active: 0, "neither"),
        (lambda active: None, "found no pivot, but"),
        (lambda active: active.column(active.size), "IndexError"),
        (lambda active: active.row_counts.fill(0), "read-only"),
    ],
)
def test_a_bad_pivot_is_refused(choice, message):
    search = faulty(pivotry.PivotSearch, choose=lambda self, active: choice(active))
    matrix = sparse_table(np.random.default_rng(0), 20, 20) + 10 * np.eye(20)
    with reported(message):
        pivotry.LU(matrix, pivot_search=search, pivot_threshold=1)
    with reported(""):
        solve(search, pivot_threshold=1)


def test_a_bad_dense_finish_is_refused():
    with reported("dense_finish"):
        solve(faulty(pivotry.PivotSearch, dense_finish="half"))


def spoiling(spoil, methods=("ftran", "btran"), after=0, pivoting=False):
    """An updater whose results are spoiled from some update on, or only before a pivot."""

    class Faulty(ForrestTomlin):
        name = "faulty"

        def load(self, factors):
            super().load(factors)
            self.updates = 0

        def update(self, position, column):
            self.updates += 1
            return super().update(position, column)

        def result(self, method, x, for_pivot):
            wrong = method in methods and self.updates >= after and (for_pivot or not pivoting)
            return spoil(x) if wrong else x

        def ftran(self, b, entering=False):
            return self.result("ftran", super().ftran(b, entering), entering)

        def btran(self, b, leaving=-1):
            return self.result("btran", super().btran(b, leaving), leaving >= 0)

    return Faulty


SPOILS = {
    "doubled": (lambda x: 2 * x, "wrong solves"),
    "negated": (lambda x: -x, "wrong solves"),
    "zero": (np.zeros_like, "wrong solves"),
    "shifted": (lambda x: np.roll(x, 1), "wrong solves"),
    "four digits": (lambda x: x * (1 + 1e-4), "wrong solves"),
    "huge": (lambda x: x + 1e300, "wrong solves"),
    "NaN": (lambda x: x * np.nan, "NaN"),
    "short": (lambda x: x[1:], "shape"),
    "a table": (lambda x: x[:, None], "shape"),
    "None": (lambda x: None, "no solution"),
    "text": (lambda x: "x", "no solution"),
}
WHEN = {
    "always": {},
    "in ftran": {"methods": ["ftran"]},
    "in btran": {"methods": ["btran"]},
    "before a pivot": {"pivoting": True},
    "after an update": {"after": 1},
    "in btran after an update": {"after": 1, "methods": ["btran"]},
    "after five updates": {"after": 5},
}


@each_method
@pytest.mark.parametrize("when", WHEN)
@pytest.mark.parametrize("how", SPOILS)
def test_wrong_solves_are_reported(how, when, method):
    spoil, message = SPOILS[how]
    with reported(message):
        solve(spoiling(spoil, **WHEN[when]), method=method)


@each_method
@pytest.mark.parametrize("rows", [2, 4, 8, 200])
@pytest.mark.parametrize("shape", SHAPES)
def test_an_update_that_does_nothing_is_reported(shape, rows, method):
    """A short solve ends before there is proof, with the right answer and a warning."""
    case, calls = generate(shape, rows), []
    try:
        result = solve(
            faulty(ForrestTomlin, update=lambda *_: calls.append(1)), case, method=method
        )
    except PluginError as error:
        report = str(error)
    else:
        assert rows < 200
        case.assert_answered_by(result)
        report = " ".join(result.warnings)
    assert not calls or re.search(r"updater 'faulty' \(.*\) .* (wrong|inaccurate) solves", report)


@each_method
@pytest.mark.parametrize("after", [0, 1])
@pytest.mark.parametrize("shape", SHAPES)
def test_slightly_wrong_solves_yield_the_right_answer(shape, after, method):
    case = generate(shape, 20)
    result = solve(spoiling(lambda x: x * (1 + 1e-8), after=after), case, method=method)
    case.assert_answered_by(result)
    assert after or re.match(r"updater 'faulty' .* inaccurate solves", result.warnings[-1])


@each_method
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "strategy",
    [
        faulty(ForrestTomlin, update=lambda self, position, column: False),
        faulty(pivotry.RefactorPolicy, due=lambda self, stats: True),
        faulty(pivotry.RefactorPolicy, due=lambda self, stats: False),
    ],
    ids=["gives up", "always asks", "never asks"],
)
def test_a_poor_strategy_only_costs_time(strategy, shape, method):
    case = generate(shape)
    result = solve(strategy, case, method=method)
    case.assert_answered_by(result)
    assert result.warnings == ()


def test_a_solver_goes_on_after_a_fault():
    faults = [ValueError()]

    def due(self, stats):
        if faults and stats.updates == 7:
            raise faults.pop()
        return stats.updates >= 20

    solver = pivotry.Solver(CASE.model, refactor=faulty(pivotry.RefactorPolicy, due=due))
    with reported("ValueError"):
        solver.solve()
    CASE.assert_answered_by(solver.solve())


PLUGIN = """
class Faulty(pivotry.{base}):
    name = "faulty"
    {body}

@pivotry.hookimpl
def pivotry_{hook}():
    return [Faulty]
"""
KINDS = {
    "--scaler": ("Scaler", "scalers"),
    "--pivot-search": ("PivotSearch", "pivot_searches"),
    "--updater": ("BasisUpdater", "basis_updaters"),
    "--refactor": ("RefactorPolicy", "refactor_policies"),
}


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pivotry.write(CASE.model, "model.mps")
    line = ["solve", "model.mps", "--no-presolve"]
    return lambda *flags: CliRunner().invoke(main, [*line, *flags], catch_exceptions=False)


def plugin(flag, body):
    return PLUGIN.format(base=KINDS[flag][0], hook=KINDS[flag][1], body=body)


@pytest.mark.parametrize(
    ("flag", "body", "message"),
    [
        ("--scaler", "import no_such_module", "failed to load: ModuleNotFoundError"),
        ("--scaler", "def factors(s, a): return [[0] * n for n in a.shape]", "returned 0.0"),
        ("--scaler", "def factors(s, a): raise SystemExit(0)", "raised SystemExit"),
        ("--pivot-search", "def choose(s, a): return -1, 0", "not in the active submatrix"),
        ("--updater", "ftran = btran = lambda s, b, _: 2 * b", "wrong solves"),
        ("--refactor", "def due(s, stats): return 1 / 0", "my_plugin.py, line 5"),
    ],
)
def test_the_command_line_gives_one_message(install_plugin, command, flag, body, message):
    install_plugin("my-plugin", plugin(flag, body))
    done = command(flag, "faulty")
    assert (done.exit_code, done.stdout) == (2, "")
    assert "(my-plugin 1.0)" in done.stderr
    assert message in done.stderr
    assert "Traceback" not in done.stderr
    assert command().exit_code == 0, "a plugin that is not selected stops nothing"


def test_the_command_line_names_both_holders_of_a_name(install_plugin, command):
    for name in ("first", "second"):
        install_plugin(name, plugin("--refactor", "due = lambda self, stats: True"))
    done = command("--refactor", "faulty")
    assert done.exit_code == 2
    assert "(first 1.0)" in done.stderr
    assert "(second 1.0)" in done.stderr
    assert command().exit_code == 0
