"""What a strategy keeps stays safe, and calls out of order raise and do not crash."""

import contextlib
import gc

import numpy as np
import pytest

import pivotry
from built_ins import built_ins
from pivotry import Factors, PluginError
from pivotry.testing.models import generate, sparse_table
from pivotry_plugins.pivot_searches.suhl import Suhl
from pivotry_plugins.scalers.max import Max

CASE = generate("plain", 30)
REFUSALS = (RuntimeError, ValueError, IndexError, TypeError)
MEASURES = ("min_diagonal", "max_diagonal", "primal_residual", "dual_residual", "inverse_residual")
each_updater = pytest.mark.parametrize("base", built_ins("updater"))


def triangles(size=5):
    table = sparse_table(np.random.default_rng(size), size, size) / 9
    return Factors.from_triangles(
        np.tril(table, -1) + np.eye(size), np.triu(table) + 2 * np.eye(size)
    )


def spies(base, visit):
    """A strategy of each kind, which shows `visit` all that it has been given at each call."""
    kept = {}

    def spying(base, method, key=None):
        def spy(self, *arguments):
            kept[key or "updater"] = arguments[0] if key else self
            visit(kept, method)
            return getattr(base, method)(self, *arguments)

        return spy

    class Policy(pivotry.RefactorPolicy):
        def due(self, stats):
            kept["stats"] = stats
            visit(kept, "due")
            return stats.updates >= 10

    methods = {name: spying(base, name) for name in ("load", "ftran", "btran", "update")}
    return kept, {
        "scaler": type("Scaler", (Max,), {"factors": spying(Max, "factors", "matrix")}),
        "pivot_search": type("Search", (Suhl,), {"choose": spying(Suhl, "choose", "active")}),
        "updater": type("Updater", (base,), methods),
        "refactor": Policy,
    }


def readings(kept):
    """Each call that only reads, of whatever is in `kept`."""
    if "active" in kept:
        active = kept["active"]
        yield from [lambda: active.column(0), lambda: active.row(0), lambda: active.rows_with(2)]
        yield from [
            lambda search=search: search().choose(active) for search in built_ins("pivot_search")
        ]
    if "stats" in kept:
        yield from [getattr(kept["stats"], measure) for measure in MEASURES]
    if "updater" in kept:
        updater, factors = kept["updater"], kept["updater"].factors
        b = np.ones(factors.size)
        yield from [lambda: updater.ftran(b), lambda: updater.btran(b), updater.diagonal_range]
        yield from [lambda: factors.solve(b), lambda: factors.diagonal, factors.row_operations]


def try_all(calls):
    for call in calls:
        with contextlib.suppress(*REFUSALS):
            call()


def churn():
    """Let freed memory be used again."""
    gc.collect()
    pivotry.solve(generate("degenerate", 30).model, presolve=False)
    return [np.full(size, -1, np.int32) for size in range(1, 400) for _ in range(4)]


@each_updater
@pytest.mark.parametrize("presolve", [False, True])
def test_views_outlive_all_that_they_came_from(base, presolve):
    views = []

    def visit(kept, method):
        if method == "choose":
            views.extend([kept["active"].row_counts, kept["active"].floors, kept["matrix"].data])
        elif method == "load":
            views.append(kept["updater"].factors.diagonal)

    kept, strategies = spies(base, visit)
    CASE.assert_answered_by(pivotry.solve(CASE.model, **strategies, presolve=presolve))
    copies = [view.copy() for view in views]
    assert len(copies) > 10
    kept.clear()
    litter = churn()
    assert all(map(np.array_equal, views, copies)), len(litter)


@each_updater
def test_kept_objects_work_after_the_solve(base):
    kept, strategies = spies(base, lambda kept, method: None)
    pivotry.solve(CASE.model, **strategies, presolve=False)
    stats, active = kept["stats"], kept["active"]
    churn()
    try_all(readings(kept))
    assert stats.primal_residual() < 1e-9
    with pytest.raises(RuntimeError, match="no elimination is under way"):
        Suhl().choose(active)


@each_updater
@pytest.mark.parametrize("method", ["dual", "primal"])
def test_reading_at_any_moment_does_no_harm(base, method):
    inside = []

    def visit(kept, _):
        if not inside:
            inside.append(True)
            try_all(readings(kept))
            inside.clear()

    strategies = spies(base, visit)[1]
    CASE.assert_answered_by(pivotry.solve(CASE.model, **strategies, presolve=False, method=method))


def test_statistics_follow_a_solver_through_changes_of_shape():
    kept = []

    class Keeping(pivotry.RefactorPolicy):
        def due(self, stats):
            kept.append(stats)
            return kept[0].primal_residual() > 1

    solver = pivotry.Solver(CASE.model, refactor=Keeping, presolve=False)
    solver.solve()
    solver.add_columns(np.full(200, -50.0), sparse_table(np.random.default_rng(0), 30, 200), 0, 1)
    assert solver.solve().status == "optimal"
    assert kept[0].primal_residual() < 1e-9


@each_updater
@pytest.mark.parametrize(
    ("moment", "meddle"),
    [
        ("ftran", lambda kept: kept["stats"].dual_residual()),
        ("update", lambda kept: kept["stats"].min_diagonal()),
        ("choose", lambda kept: kept["updater"].ftran(np.ones(30))),
        ("due", lambda kept: kept["updater"].load(kept["updater"].factors)),
        ("due", lambda kept: kept["updater"].load(triangles())),
        ("due", lambda kept: kept["updater"].update(0, np.zeros(30))),
        ("due", lambda kept: kept["updater"].factors.solve(np.ones(30))),
        ("due", lambda kept: kept["updater"].factors.__init__(3)),
        ("choose", lambda kept: kept["active"].__init__(3)),
    ],
)
def test_meddling_in_a_solve_raises(base, moment, meddle):
    def visit(kept, method):
        if method == moment and "stats" in kept:
            meddle(kept)

    with pytest.raises(PluginError):
        pivotry.solve(CASE.model, **spies(base, visit)[1], presolve=False)


@each_updater
@pytest.mark.parametrize(
    "load",
    [lambda base, self: None, lambda base, self: base.load(self, triangles())],
    ids=["nothing", "other factors"],
)
def test_a_load_that_leaves_the_compiled_base_unready_raises(base, load):
    child = type("Child", (base,), {"load": lambda self, factors: load(base, self)})
    with pytest.raises(PluginError, match=r"'Child'.*(super\(\).load|other factors)"):
        pivotry.solve(CASE.model, updater=child)


@each_updater
def test_an_updater_refuses_calls_out_of_order(base):
    updater, b = base(), np.ones(5)
    for call in (updater.ftran, updater.btran, lambda b: updater.update(0, b)):
        with pytest.raises(RuntimeError, match="load must be called first"):
            call(b)
    factors = triangles()
    updater.load(factors)
    with pytest.raises(RuntimeError, match="already"):
        base().load(factors)
    for bad in (np.ones(4), b * np.nan, None):
        with pytest.raises(ValueError, match="vector"):
            updater.ftran(bad)
    with pytest.raises(IndexError):
        updater.update(5, b)
    assert updater.update(0, b) is False, "no ftran gave it a spike"


@each_updater
def test_an_updater_survives_calls_in_any_order(base):
    rng, updater, size = np.random.default_rng(0), base(), 8
    updates = 0
    for _ in range(300):
        updater.load(triangles(size))
        x = np.ones(size)
        with contextlib.suppress(RuntimeError, ValueError):
            for step in rng.integers(3, size=30):
                b, position = rng.integers(-1, 2, size) * 10.0 ** rng.choice([0, 0, 200]), step
                if step == 0:
                    x = updater.ftran(b, True)
                elif step == 1:
                    updater.btran(b, 2)
                else:
                    updates += updater.update(position, x)
    assert updates > 30
    updater.load(factors := triangles(size))
    np.testing.assert_allclose(factors.lower @ factors.upper @ updater.ftran(np.ones(size)), 1)


def test_a_strategy_may_solve_another_model_but_not_reenter_its_own_solver():
    class Nested(pivotry.RefactorPolicy):
        def due(self, stats):
            return inner().status != "optimal"

    solver = pivotry.Solver(CASE.model, refactor=Nested)
    inner = solver.solve
    with pytest.raises(PluginError, match=r"'Nested'.*busy"):
        solver.solve()
    inner = pivotry.Solver(CASE.model).solve
    CASE.assert_answered_by(solver.solve())
