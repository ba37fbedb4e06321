import copy
import logging
import math
import pickle

import numpy as np
import pytest
import scipy.sparse

import pivotry


def shop():
    return pivotry.Model(
        [3, 5],
        [[1, 0], [0, 2], [3, 2]],
        row_upper=[4, 12, 18],
        maximize=True,
        row_names=["frames", "glass", "assembly"],
        column_names=["doors", "windows"],
    )


def packing(rows=40, columns=60):
    rng = np.random.default_rng(1)
    matrix = rng.random((rows, columns)) * (rng.random((rows, columns)) < 0.3)
    costs, limits = rng.random(columns), 1 + rng.random(rows)
    return pivotry.Model(costs, matrix, row_upper=limits, column_upper=5, maximize=True)


def solved(model=None, **config):
    solver = pivotry.Solver(model or packing(), **{"presolve": False, **config})
    return solver, solver.solve()


def phases(result):
    return {phase for phase, count in result.stats["iterations_by_phase"].items() if count}


def test_changes_by_name():
    solver, first = solved(shop())
    solver.set_row_bounds("assembly", upper=24)
    assert solver.solve().objective == pytest.approx(42)
    assert solver.add_columns(9, {"glass": 1, "assembly": 3}, upper=2, names="gates") == range(2, 3)
    solver.add_rows({"doors": 1, "gates": 1}, upper=3, names="hinges")
    solver.delete_rows("frames")
    solver.set_costs(["windows", 0], [4, 1])
    assert solver.solve().by_name() == pytest.approx({"doors": 1, "windows": 5, "gates": 2})
    assert solver.model.by_name("row_upper") == {"glass": 12, "assembly": 24, "hinges": 3}
    assert first.model == shop()
    assert first.by_name() == pytest.approx({"doors": 2, "windows": 6})


@pytest.mark.parametrize(
    "columns",
    [1, np.int32(1), "windows", [1], ("windows",), range(1, 2), slice(1, None), [False, True]],
)
def test_ways_to_pick_a_column(columns):
    for given in (columns, np.array(columns) if not isinstance(columns, slice) else columns):
        solver = pivotry.Solver(shop())
        solver.set_costs(given, 7)
        assert solver.model.costs.tolist() == [3, 7]


def test_changes_of_nothing():
    solver, first = solved(shop())
    solver.set_costs([], [])
    solver.delete_rows([])
    solver.add_rows(np.empty((0, 2)))
    solver.add_columns([], np.empty((3, 0)))
    assert solver.model == shop()
    assert solver.solve().objective == first.objective


def test_a_model_built_from_nothing():
    solver, _ = solved(pivotry.Model([], np.empty((0, 0))))
    solver.set_costs([], [])
    solver.add_columns([1, 2], np.empty((0, 2)))
    assert solver.solve().objective == 0
    solver.add_rows(scipy.sparse.coo_array(np.array([[1e-9, 3e-9]])), lower=3e-9)
    assert solver.solve().objective == pytest.approx(2)


def test_made_up_names_stay_with_their_columns():
    solver = pivotry.Solver(pivotry.Model([1, 2, 3], np.ones((1, 3))))
    solver.delete_columns("x0")
    solver.add_columns([4, 5], np.ones((1, 2)))
    assert solver.model.by_name() == {"x1": 2, "x2": 3, "x3": 4, "x4": 5}


@pytest.mark.parametrize(
    ("method", "arguments", "cause"),
    [
        ("set_costs", (["doors", "walls"], 1), "no column named 'walls'"),
        ("set_costs", (2, 1), "no column 2"),
        ("set_costs", (np.array([0, -1]), 1), "no column -1"),
        ("set_costs", (0.0, 1), "not by 0.0"),
        ("set_costs", (True, 1), "not by True"),
        ("set_costs", ([True], 1), "mask has 1"),
        ("set_costs", (["doors", 0], [1, 2]), "'doors' is given twice"),
        ("set_costs", (0, math.inf), "infinite"),
        ("set_costs", ([0, 1], [1, 2, 3]), "length must be 2"),
        ("set_column_bounds", (0, 1, math.nan), "NaN"),
        ("set_column_bounds", (0, 1, None), "math.inf for no bound"),
        ("set_row_bounds", (0,), "give a lower bound"),
        ("add_rows", ([[1, 2, 3]],), "2 columns"),
        ("add_rows", ([1, math.nan],), "NaN"),
        ("add_rows", ([1, 1], 0, 1, "glass"), "already a row named 'glass'"),
        ("add_rows", ([1, 1], 0, [1, 2], "new"), "length must be 1"),
        ("add_rows", ({"walls": 1},), "no column named"),
        ("add_columns", (1, np.ones((3, 2)), 0, 1, ["new", "new"]), "repeats 'new'"),
        ("add_columns", (1, np.ones((3, 2)), 0, 1, ["new", "doors"]), "already a column"),
        ("add_columns", ("cheap", [1, 1, 1]), "real numbers"),
        ("delete_rows", ([0, 3],), "no row 3"),
        ("delete_columns", (["doors", "glass"],), "no column named 'glass'"),
    ],
)
def test_a_rejected_change_leaves_the_solver_as_it_was(method, arguments, cause):
    solver, first = solved(shop())
    with pytest.raises(pivotry.ModelError, match=cause):
        getattr(solver, method)(*arguments)
    assert solver.model is first.model
    again = solver.solve()
    assert (again.iterations, again.stats["factorizations"]) == (0, 0)
    solver.add_rows([1, 0], names="new")
    solver.add_columns(0, [1, 0, 0, 0], names="new")


def test_a_new_bound_goes_on_by_the_dual_method_with_the_same_factors():
    solver, first = solved(refactor={"name": "fixed-count"})
    j = first.x.argmax()
    solver.set_column_bounds(j, upper=first.x[j] / 2)
    result = solver.solve()
    assert phases(result) == {"dual phase 2"}
    assert result.stats["updates"] == result.iterations < first.iterations
    assert result.stats["refactor_reasons"]["new_basis"] == 0


def test_a_new_column_goes_on_by_the_primal_method_with_the_same_factors():
    solver, first = solved()
    solver.delete_columns(np.flatnonzero(first.basis.columns == pivotry.BasisStatus.AT_LOWER)[:5])
    solver.add_columns(1.0, np.full(40, 0.1))
    result = solver.solve()
    assert phases(result) == {"primal phase 2"}
    assert result.stats["refactor_reasons"]["new_basis"] == 0
    assert result.objective == pytest.approx(pivotry.solve(solver.model).objective)


def test_the_dual_method_takes_in_columns_that_were_added_since_it_last_ran():
    solver, first = solved()
    for j in np.argsort(first.x)[-3:]:
        column = packing().matrix[:, [j]]
        (new,) = solver.add_columns(2 * solver.model.costs[j], column)
        result = solver.solve()
    solver.set_column_bounds(new, upper=result.x[new] / 2)
    result = solver.solve()
    assert result.stats["iterations_by_phase"]["dual phase 2"] == result.iterations > 0
    assert result.objective == pytest.approx(pivotry.solve(solver.model).objective)


@pytest.mark.parametrize("start", ["triangular", "interior-point"])
def test_the_counters_are_those_of_one_solve(start):
    solver = pivotry.Solver(packing(), presolve=False, start=start)
    first, again = solver.solve().stats, solver.solve().stats
    assert first["start_calls"] == first["start_used"] == {start: 1}
    # Only the prices are found anew, each time.
    assert 0 < again.pop("solve_work") == solver.solve().stats["solve_work"] < first["solve_work"]
    assert again.pop("work") == solver.solve().stats["solve_work"]
    again.pop("figures", None)
    assert again.keys() == first.keys() - {"scaling_bits", "solve_work", "work", "figures"}
    for key, count in again.items():
        assert not any(count.values() if isinstance(count, dict) else [count]), key


def test_the_scaler_runs_again_when_the_nonzeros_have_doubled_and_grown_by_100_more():
    solver = pivotry.Solver(shop(), presolve=False)
    solver.solve()
    scaled = []
    for _ in range(110):
        solver.add_columns(1.0, {"assembly": 1.0})
        if "scaling_bits" in solver.solve().stats:
            scaled.append(solver.model.matrix.nnz)
    assert scaled == [2 * shop().matrix.nnz + 100 + 1]


def test_a_cut_keeps_the_basis_and_the_weights():
    solver, first = solved()

    def weights():
        engine = solver._warm.job.engine
        return dict(zip(engine.basic.tolist(), engine.weights().tolist(), strict=True))

    before = weights()
    assert len(set(before.values())) > 10
    solver.add_rows(np.ones(60), upper=0.9 * first.x.sum())
    assert solver.solve(iteration_limit=0).status == "iteration_limit"
    assert weights() == before | {100: 1.0}
    assert phases(solver.solve()) == {"dual phase 2"}


@pytest.mark.parametrize("factor", [1e-12, 1e12])
def test_costs_in_other_units_need_no_remedy(factor):
    solver, _ = solved()
    costs = solver.model.costs[::-1].copy()
    solver.set_costs(slice(None), factor * costs)
    result = solver.solve()
    solver.set_costs(slice(None), costs)
    assert result.objective / factor == pytest.approx(pivotry.solve(solver.model).objective)
    assert result.warnings == ()


@pytest.mark.parametrize("presolve", [False, True])
def test_a_solve_goes_on_after_a_limit(presolve):
    solver = pivotry.Solver(packing(), iteration_limit=5, presolve=presolve)
    results = [solver.solve() for _ in range(40)]
    assert (results[0].status, results[0].iterations) == ("iteration_limit", 5)
    assert results[-1].objective == pytest.approx(pivotry.solve(packing()).objective)


def test_keys_hold_for_one_solve():
    solver, _ = solved()
    assert solver.solve(scaler="none").strategies["scaler"]["name"] == "none"
    solver.solve().strategies["scaler"].clear()
    solver.solve().strategies["refactor"][0].clear()
    assert solver.solve().strategies == solver.config.to_dict()


def test_a_solver_goes_on_after_ctrl_c():
    def press(step):
        if step.number == 20:
            raise KeyboardInterrupt

    solver, cold = pivotry.Solver(packing()), solved()[1]
    with pytest.raises(pivotry.Interrupted) as caught:
        solver.solve(callback=press)
    assert solver.solve(iteration_limit=0).basis == caught.value.result.basis
    assert solver.solve().objective == pytest.approx(cold.objective)


def test_a_solver_outlives_an_error_in_its_callback():
    solver = pivotry.Solver(packing())
    with pytest.raises(pivotry.PivotryError, match="busy"):
        solver.solve(callback=lambda _: solver.delete_rows(0))
    assert solver.solve().objective == pytest.approx(pivotry.solve(packing()).objective)


@pytest.mark.parametrize("clone", [copy.copy, lambda thing: pickle.loads(pickle.dumps(thing))])
def test_a_copy_starts_from_the_basis_and_goes_its_own_way(clone):
    solver, first = solved()
    solver.add_rows(np.ones(60), upper=1e3)
    twin = clone(solver)
    solver.delete_columns([0, 1])
    result = twin.solve()
    assert (result.iterations, result.objective) == (0, pytest.approx(first.objective))


def test_everything_pickles_and_has_a_short_repr():
    solver, result = solved(seed=3)
    for thing in (solver, result, result.model, result.basis, solver.config):
        twin = pickle.loads(pickle.dumps(thing))
        assert repr(twin) == repr(thing)
        assert len(repr(thing)) < 100
    twin = pickle.loads(pickle.dumps(result))
    assert (twin.model, twin.basis, twin.by_name()) == (
        result.model,
        result.basis,
        result.by_name(),
    )
    assert not twin.basis.rows.flags.writeable


def test_inputs_are_neither_changed_nor_kept():
    solver, _ = solved(shop())
    row = scipy.sparse.csr_array(([1.0, 0.0, 1.0], [1, 0, 1], [0, 3]), shape=(1, 2))
    upper = np.array([1e30])
    solver.add_rows(row, upper=upper)
    assert (row.data.tolist(), row.indices.tolist(), upper[0]) == ([1, 0, 1], [1, 0, 1], 1e30)
    row.data[:] = upper[:] = 0.5
    assert solver.model.matrix.toarray()[3].tolist() == [0, 2]
    assert solver.model.row_upper[3] == math.inf


def test_a_solve_logs_and_does_not_print(caplog, capfd):
    with caplog.at_level(logging.INFO, "pivotry"):
        pivotry.solve(shop())
    assert "optimal after" in caplog.text
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("method", ["dual", "primal"])
def test_the_callback_sees_each_pivot(method):
    seen, model = [], packing()
    result = pivotry.solve(model, method=method, callback=seen.append)
    assert [step.number for step in seen] == list(range(1, result.iterations + 1))
    names = model.column_names + model.row_names
    for step in seen:
        assert (step.entering_name, step.leaving_name) == (
            names[step.entering],
            names[step.leaving],
        )
        assert step.objective == pytest.approx(model.costs @ step.x)
    statuses = np.concatenate([result.basis.columns, result.basis.rows])
    basic = set(np.flatnonzero(statuses == pivotry.BasisStatus.BASIC))
    for step in reversed([step for step in seen if step.entering != step.leaving]):
        basic.remove(step.entering)
        basic.add(step.leaving)
    assert len(basic) == model.shape[0]
    assert seen[-1].objective == pytest.approx(result.objective, rel=1e-4)
    assert seen[0].infeasibility > 1e-3 > seen[-1].infeasibility
    assert (seen[0].stats.updates, seen[0].stats.factorizations) == (1, 1)


def test_the_callback_changes_no_pivot_and_can_stop_the_solve():
    plain = pivotry.solve(packing(), presolve=False)
    assert pivotry.solve(packing(), callback=lambda _: None).stats == plain.stats
    solver = pivotry.Solver(packing())
    stopped = solver.solve(callback=lambda step: step.number == 7)
    assert (stopped.status, stopped.iterations, stopped.x) == ("interrupted", 7, None)
    rest = solver.solve()
    assert rest.objective == pytest.approx(plain.objective)
    assert rest.iterations < plain.iterations


def test_a_callback_must_be_callable():
    with pytest.raises(pivotry.ConfigError, match="callable"):
        pivotry.solve(shop(), callback=3)


@pytest.mark.parametrize("sign", [1, -1])
def test_rows_with_one_entry_prove_infeasibility_at_once(sign):
    sides = np.sort(sign * np.array([[6, math.inf], [-math.inf, 1], [1, 1]]))
    model = pivotry.Model([1, 1], sign * np.array([[3, 0], [0.7, 0], [1, -1]]), *sides.T)
    result = pivotry.solve(model)
    assert (result.status, result.iterations) == ("infeasible", 0)
    assert pivotry.check(model, result)


@pytest.mark.parametrize("side", [0.5, -0.5])
def test_an_empty_row_proves_infeasibility_at_once(side):
    matrix = [[1, 2, 1], [0, 0, 0], [3, 1, 2]]
    model = pivotry.Model([1, 1, 1], matrix, [400, side, 900], [np.inf, side, np.inf])
    result = pivotry.solve(model)
    assert (result.status, result.iterations) == ("infeasible", 0)
    assert pivotry.check(model, result)


def test_the_sense_and_the_constant_change_without_a_new_factorization():
    model = pivotry.Model([1, 2], [[1, 1]], 1, 3)
    solver = pivotry.Solver(model, presolve=False)
    assert solver.solve().objective == 1
    solver.set_objective(constant=10)
    assert solver.solve().objective == 11
    solver.set_objective(maximize=True)
    result = solver.solve()
    assert (result.objective, result.stats["refactor_reasons"]["new_basis"]) == (16, 0)
    with pytest.raises(pivotry.ModelError, match="constant must be one finite number"):
        solver.set_objective(maximize=False, constant=np.inf)
    assert solver.model.maximize


@pytest.mark.parametrize(
    ("columns", "rows", "repairs"),
    [([0, 1], [0, 1], 0), ([0, 0], [1, 1], 1), ([0, 0], [0, 0], 1), ([1, 1], [1, 0], 1)],
)
def test_a_given_basis_that_needs_repair_gets_a_warning(columns, rows, repairs):
    model = pivotry.Model([1, 2], [[1, 1], [2, 2]], [1, 1])
    basis = pivotry.Basis(columns, rows)
    solver = pivotry.Solver(model, basis=basis)
    for result in (pivotry.solve(model, basis=basis), solver.solve()):
        assert ["basis was repaired" in line for line in result.warnings] == [True] * repairs
    solver.delete_columns(0)
    assert solver.solve().warnings == ()
