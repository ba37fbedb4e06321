"""The tableau, the point and the prices of a basis, against dense NumPy."""

import copy

import numpy as np
import pytest

import pivotry
from dense_tableau import Dense, Inverse, assert_close, statuses
from pivotry import BasisStatus, ModelError
from pivotry.simplex import tableau
from pivotry.strategy.kinds import KINDS
from random_models import disguised, medium_model, packing_model, small_model

BASIC, AT_LOWER, AT_UPPER, FREE = BasisStatus
INF = np.inf


def shop(**changes):
    data = {
        "row_upper": [4, 12, 18],
        "maximize": True,
        "row_names": ["frames", "glass", "assembly"],
        "column_names": ["doors", "windows"],
    }
    return pivotry.Model([3, 5], [[1, 0], [0, 2], [3, 2]], **data | changes)


def assert_matches_dense(solver):
    model, dense = solver.model, Dense(solver.model, solver.basis)
    assert np.isfinite(dense.z).all()
    assert_close(np.append(solver.x, solver.activities), dense.z)
    assert_close(np.append(solver.reduced_costs, solver.duals), dense.prices)
    assert_close(solver.objective, model.costs @ dense.z[: model.shape[1]] + model.constant)
    for variable, expected in list(zip(dense.basic, dense.rows, strict=True))[::3]:
        row = solver.tableau_row(variable)
        assert_close(row, expected)
        assert (row[dense.basic] == (dense.basic == variable)).all()
    for variable in dense.nonbasic[::3]:
        column = solver.tableau_column(variable)
        assert_close(column[dense.basic], -dense.rows[:, variable])
        assert (column[dense.nonbasic] == (dense.nonbasic == variable)).all()


def pivot_at_random(solver, rng):
    dense = Dense(solver.model, solver.basis)
    pairs = np.argwhere(np.abs(dense.rows[:, dense.nonbasic]) > 0.1)
    if len(pairs):
        position, k = rng.choice(pairs)
        solver.pivot(dense.nonbasic[k], dense.basic[position])
        expected = {*dense.basic, dense.nonbasic[k]} - {dense.basic[position]}
        assert set(np.flatnonzero(statuses(solver.basis) == BASIC)) == expected


def assert_solves_right(solver):
    result, expected = solver.solve(), pivotry.solve(solver.model)
    assert (result.status, result.warnings) == (expected.status, ())
    assert result.objective == pytest.approx(expected.objective, abs=1e-7)
    return result


def factorizations(solver):
    return solver._warm.job.engine.stats.factorizations


def test_the_textbook_example_by_name():
    solver = pivotry.Solver(shop())
    assert solver.tableau_column("windows").tolist() == [0, 1, 0, 2, 2]
    assert solver.tableau_row("assembly").tolist() == [-3, -2, 0, 0, 1]
    solver.pivot("windows", "glass")
    assert (solver.x.tolist(), solver.objective) == ([0, 6], 30)
    assert (solver.reduced_costs.tolist(), solver.duals.tolist()) == ([3, 0], [0, 2.5, 0])
    solver.pivot("doors", "assembly")
    result = solver.solve()
    assert (result.iterations, result.objective, result.basis) == (0, 36, solver.basis)


@pytest.mark.parametrize("seed", range(30))
def test_before_a_solve_between_pivots_and_after_it(seed):
    solver = pivotry.Solver(disguised(small_model(seed), seed, spread=seed % 2))
    rng = np.random.default_rng(seed)
    assert (solver.basis.rows == BASIC).all()
    for _ in range(4):
        assert_matches_dense(solver)
        pivot_at_random(solver, rng)
    assert_solves_right(solver)
    assert_matches_dense(solver)


@pytest.mark.parametrize(
    "strategy",
    [cls for kind in KINDS for cls in pivotry.strategies(kind)],
    ids=lambda cls: f"{cls.kind}={cls.name}",
)
def test_under_each_strategy(strategy):
    model = disguised(packing_model(2, 12, 16), 0, spread=1)
    solver, rng = pivotry.Solver(model, **{strategy.kind: strategy}), np.random.default_rng(0)
    solver.solve()
    for _ in range(6):
        pivot_at_random(solver, rng)
    assert_matches_dense(solver)
    assert_solves_right(solver)


def test_the_pricing_rule_starts_afresh_after_a_pivot_by_hand():
    starts = []

    class Watchful(pivotry.Pricing):
        def start(self, candidates):
            starts.append(None)

    solver = pivotry.Solver(shop(), pricing=Watchful, method="dual", presolve=False)
    solver.solve()
    starts.clear()
    solver.set_row_bounds("frames", upper=1)
    solver.pivot("assembly", "frames")
    solver.set_row_bounds("frames", upper=4)
    assert solver.solve().iterations > 0
    assert starts


@pytest.mark.parametrize("presolve", [False, True])
@pytest.mark.parametrize("model", [medium_model(1), packing_model(1, 20, 30)], ids=["min", "max"])
def test_after_a_solve_all_is_as_in_its_result(model, presolve):
    solver = pivotry.Solver(model, presolve=presolve)
    result = solver.solve()
    assert solver.basis == result.basis
    for name in ("x", "duals", "reduced_costs", "objective"):
        assert_close(getattr(solver, name), getattr(result, name))
    assert_matches_dense(solver)
    assert solver.solve().iterations == 0


@pytest.mark.parametrize("seed", range(8))
def test_edits_pivots_and_solves_in_any_order(seed):
    rng = np.random.default_rng(seed)
    solver = pivotry.Solver(packing_model(seed, 12, 14))

    def pick(axis):
        return int(rng.integers(solver.model.shape[axis]))

    steps = [
        lambda: solver.add_rows(rng.random(solver.model.shape[1]), upper=1),
        lambda: solver.add_columns(1, rng.random(solver.model.shape[0]), upper=1),
        lambda: solver.delete_rows(pick(0)),
        lambda: solver.delete_columns(pick(1)),
        lambda: solver.set_costs(pick(1), rng.normal()),
        lambda: solver.set_column_bounds(pick(1), *[(-INF, 1), (0.1, 0.1), (-1, 2)][pick(1) % 3]),
        lambda: solver.set_objective(maximize=not solver.model.maximize),
        lambda: pivot_at_random(solver, rng),
        lambda: assert_solves_right(solver),
    ]
    for step in rng.permutation(2 * len(steps)):
        steps[step % len(steps)]()
        if rng.random() < 0.6:
            assert_matches_dense(solver)


@pytest.mark.parametrize("method", ["dual", "primal"])
def test_after_a_limit_the_costs_and_bounds_are_the_true_ones(method):
    model, phases = medium_model(3), {}
    pivotry.solve(model, method=method, callback=lambda it: phases.update({it.phase: it.number}))
    assert {f"{method} phase 1", f"{method} phase 2"} <= phases.keys()
    for last in phases.values():
        solver = pivotry.Solver(model, method=method, presolve=False)
        stopped = solver.solve(iteration_limit=last - 1)
        assert (stopped.status, stopped.basis) == ("iteration_limit", solver.basis)
        assert_matches_dense(solver)
        assert_solves_right(solver)


@pytest.mark.parametrize(
    "stop", [{"time_limit": 1e-9}, {"iteration_limit": 5}, {"callback": lambda it: it.number == 9}]
)
def test_after_any_stop(stop):
    keys = {key: value for key, value in stop.items() if key != "callback"}
    solver = pivotry.Solver(medium_model(2), **keys)
    assert not solver.solve(callback=stop.get("callback")).status.is_verdict
    assert_matches_dense(solver)
    pivot_at_random(solver, np.random.default_rng(0))
    assert_matches_dense(solver)


def test_a_look_does_not_change_the_first_solve():
    solver = pivotry.Solver(medium_model(1))
    assert_matches_dense(solver)
    assert solver.solve().stats == pivotry.solve(solver.model).stats


@pytest.mark.parametrize("updater", ["forrest-tomlin", "reid"])
def test_pivots_keep_the_factors_until_the_policy_asks(updater):
    policy = {"name": "fixed-count", "limit": 10}
    solver = pivotry.Solver(packing_model(0, 20, 30), refactor=policy, updater=updater)
    rng = np.random.default_rng(0)
    for done in range(1, 25):
        pivot_at_random(solver, rng)
        assert factorizations(solver) == 1 + done // 10
    assert_matches_dense(solver)
    assert assert_solves_right(solver).stats["refactor_reasons"]["new_basis"] == 0


@pytest.mark.parametrize(
    ("rows", "column", "cost", "bound", "expected"),
    [
        ((-1, 5), (0, 9), 1, None, AT_UPPER),  # The entering variable rises, and the row with it.
        ((-5, 1), (-9, 0), 1, None, AT_LOWER),
        ((0, 5), (0, 9), 1, None, AT_UPPER),
        ((2, 5), (0, 9), 1, None, AT_LOWER),  # The row is violated.
        ((-5, -2), (-9, 0), 1, None, AT_UPPER),
        ((-1, 5), (-INF, INF), -1, None, AT_UPPER),  # A free variable goes the way that improves.
        ((-5, 1), (-INF, INF), 1, None, AT_LOWER),
        ((-5, 1), (-INF, INF), 0, None, AT_UPPER),
        ((-1, 5), (0, 0), 1, None, AT_LOWER),
        ((-1, INF), (0, 9), 1, None, AT_LOWER),
        ((-INF, INF), (0, 9), 1, None, FREE),
        ((-1, 5), (0, 9), 1, "lower", AT_LOWER),
        ((2, 5), (0, 9), 1, "upper", AT_UPPER),
    ],
)
@pytest.mark.parametrize("maximize", [False, True])
def test_where_the_leaving_variable_rests(rows, column, cost, bound, expected, maximize):
    model = pivotry.Model([-cost if maximize else cost], [[2]], *rows, *column, maximize=maximize)
    solver = pivotry.Solver(model)
    solver.pivot(0, 1, bound=bound)
    assert solver.basis.rows[0] == expected
    assert_matches_dense(solver)


def test_a_flip_reaches_the_next_solve():
    solver = pivotry.Solver(shop(column_upper=[1, 2]), presolve=False)
    solver.solve()
    solver.pivot("doors", "doors", bound="lower")
    assert solver.x.tolist() == [0, 2]
    assert solver.solve(iteration_limit=0, method="primal").basis.columns[0] == AT_LOWER
    assert solver.solve().x.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda s: s.pivot("windows", "frames"), "'windows' cannot enter"),
        (lambda s: s.pivot("doors", "glass"), "row 'glass' cannot leave"),
        (lambda s: s.pivot("doors", "doors"), "name that bound"),
        (lambda s: s.pivot("doors", "windows"), "the pivot is zero"),
        (lambda s: s.pivot("doors", "frames", bound="lower"), "has no lower bound"),
        (lambda s: s.pivot("doors", "frames", bound=["up"]), "must be 'lower' or 'upper'"),
        (lambda s: s.pivot("door", "frames"), "no column or row named 'door'"),
        (lambda s: s.pivot(0, 5), "no variable 5"),
        (lambda s: s.tableau_row(-1), "no variable -1"),
        (lambda s: s.tableau_row(True), "by its number or its name"),
        (lambda s: s.tableau_row(1.0), "by its number or its name"),
        (lambda s: s.tableau_row("doors"), "is not basic"),
        (lambda s: s.tableau_column("frames"), "is basic"),
        (lambda s: setattr(s, "basis", [0, 1]), "must be a pivotry.Basis"),
        (lambda s: setattr(s, "basis", pivotry.Basis([0], [0, 0, 1])), "belongs to a model of"),
        (lambda s: setattr(s, "basis", pivotry.Basis([0, 0], [0, 0, 2])), "4 basic variables"),
        (lambda s: setattr(s, "basis", pivotry.Basis([0, 1], [0, 2, 0])), "singular"),
    ],
)
def test_a_refusal_changes_nothing(action, message):
    solver = pivotry.Solver(shop())
    solver.pivot("windows", "glass")
    before = solver.basis
    with pytest.raises(ModelError, match=message):
        action(solver)
    assert (solver.basis, factorizations(solver)) == (before, 1)
    assert_matches_dense(solver)
    assert solver.solve().iterations == 1


@pytest.mark.parametrize("scale", [1.0, 1e9])
@pytest.mark.parametrize("scaler", ["none", pivotry.Config().scaler.name])
def test_a_pivot_that_is_only_rounding_error_is_refused(scaler, scale):
    matrix = np.array([[0.1, 0.7], [0.3, 2.1 + 1e-13]]) * [1, scale]
    solver = pivotry.Solver(pivotry.Model([1, 1], matrix, row_upper=1), scaler=scaler)
    solver.pivot(0, 2)
    before = solver.basis
    with pytest.raises(ModelError, match="would leave the basis singular"):
        solver.pivot(1, 3)
    assert solver.basis == before


@pytest.mark.parametrize(("below", "expected"), [(1.0, 1), (1e5, 2)])
def test_a_pivot_that_swells_the_inverse_is_confirmed_by_a_factorization(below, expected):
    solver = pivotry.Solver(pivotry.Model([1], [[0.01], [below]], row_upper=1), scaler="none")
    solver.pivot(0, 1)
    assert factorizations(solver) == expected


def test_a_refusal_says_so_if_the_basis_before_it_had_to_be_repaired(monkeypatch):
    solver = pivotry.Solver(shop())
    slacks, adopt = statuses(solver.basis), tableau.adopt
    solver.pivot("windows", "glass")
    monkeypatch.setattr(tableau, "adopt", lambda engine, _: adopt(engine, slacks))
    with pytest.raises(ModelError, match="has been repaired"):
        solver.pivot("doors", "windows")
    assert_matches_dense(solver)


def test_a_pivot_that_is_small_only_in_the_models_units_is_taken():
    solver = pivotry.Solver(pivotry.Model([1, 1], [[1e-14, 2e-14], [1, 1]], row_upper=[4e-14, 9]))
    solver.pivot(0, 2)
    assert solver.x == pytest.approx([4, 0])


def test_a_name_that_a_row_and_a_column_share_is_refused():
    solver = pivotry.Solver(shop(column_names=["doors", "glass"]))
    with pytest.raises(ModelError, match="write 1 for the column, or 3 for the row"):
        solver.tableau_row("glass")
    solver.delete_rows("glass")
    assert solver.tableau_column("glass").tolist() == [0, 1, 0, 2]


def test_setting_the_basis():
    model = medium_model(4)
    solver, optimal = pivotry.Solver(model), pivotry.solve(model)
    solver.add_rows(np.ones(model.shape[1]))
    solver.basis = basis = pivotry.Basis(optimal.basis.columns, [*optimal.basis.rows, BASIC])
    assert solver.basis == copy.copy(solver).basis == basis
    assert_matches_dense(solver)
    assert assert_solves_right(solver).iterations == 0
    solver.basis = None
    assert (solver.basis.rows == BASIC).all()
    assert "presolve" in solver.solve().stats


def test_a_basis_from_the_constructor_is_repaired_and_the_solve_says_so():
    solver = pivotry.Solver(shop(), basis=pivotry.Basis([0, 1], [0, 2, 0]))
    assert_matches_dense(solver)
    assert "repaired" in solver.solve().warnings[0]


def test_a_variable_between_far_bounds_stays_where_the_result_has_it():
    model = pivotry.Model([0, 0, 1], [[1, 1, 1]], 1, 1, [-1e15, -1e15, 0], 1e15)
    solver = pivotry.Solver(model, presolve=False)
    result = solver.solve()
    assert FREE in result.basis.columns
    assert (solver.basis, solver.x.tolist()) == (result.basis, result.x.tolist())


def test_a_fault_of_the_updater_changes_nothing(monkeypatch):
    solver = pivotry.Solver(shop(), updater=Inverse)
    solver.pivot("windows", "glass")
    before = solver.basis
    monkeypatch.setattr(Inverse, "fault", "raises")
    with pytest.raises(pivotry.PluginError, match="halfway"):
        solver.pivot("doors", "assembly")
    assert solver.basis == before
    assert_matches_dense(solver)
    monkeypatch.setattr(Inverse, "fault", "gives up")
    solver.pivot("doors", "assembly")
    assert solver.objective == pytest.approx(36)


def test_the_tableau_is_closed_during_a_solve():
    solver = pivotry.Solver(shop())
    with pytest.raises(pivotry.PivotryError, match="busy"):
        solver.solve(callback=lambda _: solver.tableau_row(0))
