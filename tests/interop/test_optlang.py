"""optlang's way in, where its own suite does not reach, and random changes against GLPK."""

import copy
import importlib
import json
import math
import pickle
import random

import attrs
import pytest

import pivotry

optlang = pytest.importorskip("optlang")
swiglpk = pytest.importorskip("swiglpk")
glpk = pytest.importorskip("optlang.glpk_interface")
ours = pytest.importorskip("pivotry.interop.optlang")


def make_shop(module=ours):
    doors, windows = module.Variable("doors", lb=0, ub=4), module.Variable("windows", lb=0, ub=6)
    model = module.Model(name="shop")
    model.add([doors, windows, module.Constraint(3 * doors + 2 * windows, ub=18, name="assembly")])
    model.objective = module.Objective(3 * doors + 5 * windows, direction="max")
    return model


@pytest.fixture
def shop():
    return make_shop()


def optimum(model):
    assert model.optimize() == "optimal"
    return model.objective.value


def test_values_are_none_then_numbers_and_nan_without_an_optimum(shop):
    (doors, windows), (assembly,) = shop.variables, shop.constraints

    def values():
        return shop.objective.value, doors.primal, windows.dual, assembly.primal, assembly.dual

    assert values() == (None,) * 5
    shop.optimize()
    assert values() == pytest.approx((36, 2, 3, 18, 1))
    assembly.ub = -1
    assert shop.optimize() == "infeasible"
    assert all(map(math.isnan, [*values(), *shop.primal_values.values()]))


def test_values_follow_their_variables_until_the_next_solve(shop):
    shop.optimize()
    shop.variables.windows.name = "panes"
    shop.remove("doors")
    shop.add(ours.Variable("doors"))
    assert shop.primal_values == pytest.approx({"panes": 6, "doors": math.nan}, nan_ok=True)
    assert shop.variables.panes.primal == 6
    assert shop.problem.column_names == ("panes", "doors")


def test_a_name_that_is_taken_is_refused(shop):
    with pytest.raises(ValueError, match="already has a variable named 'windows'"):
        shop.variables.doors.name = "windows"
    assert optimum(shop) == pytest.approx(36)


@pytest.mark.parametrize(
    ("change", "error"),
    [
        (lambda model: model.add(ours.Variable("doors")), "already has a variable"),
        (lambda model: model.add(ours.Constraint(0, name="assembly")), "already has a constraint"),
        (lambda model: model.add(ours.Constraint(ours.Variable("doors"), ub=0)), "already has"),
        (lambda model: model.add(ours.Constraint(glpk.Variable("x"), lb=1)), "belongs to"),
        (lambda model: model.remove(ours.Variable("other")), "cannot remove variable 'other'"),
    ],
)
def test_a_pending_change_that_is_refused_is_an_error_once(shop, change, error):
    shop.add(ours.Constraint(shop.variables.doors, ub=1))
    change(shop)
    with pytest.raises(Exception, match=error):
        shop.update()
    assert (optimum(shop), len(shop.constraints)) == (pytest.approx(33), 2)


@pytest.mark.parametrize("sloppy", [False, True])
@pytest.mark.parametrize("kind", [ours.Constraint, ours.Objective])
@pytest.mark.parametrize("term", ["x * y", "x * (x + 1)", "x**2", "1 / x", "abs(x)"])
def test_what_is_not_linear_is_refused_by_name(kind, term, sloppy):
    x, y = ours.Variable("x"), ours.Variable("y")
    with pytest.raises(pivotry.ModelError, match="'bad' has the term"):
        kind(y + eval(term, {"x": x, "y": y}), name="bad", sloppy=sloppy)


def test_an_expression_may_need_expanding(shop):
    doors, windows = shop.variables
    shop.objective = ours.Objective((doors + 1) * (windows + 2) - doors * windows)
    assert optimum(shop) == pytest.approx(13)


def test_arithmetic_in_place_reaches_the_solver(shop):
    (doors, windows), (assembly,) = shop.variables, shop.constraints
    shop.objective *= 2
    shop.objective += 1
    assert optimum(shop) == pytest.approx(73)
    assembly += 3
    assert (optimum(shop), assembly.primal) == pytest.approx((67, 18))
    assembly -= 3 * doors
    assembly /= 0.5
    assert (optimum(shop), windows.primal) == pytest.approx((55, 3))
    with pytest.raises(ValueError, match="has the term"):
        assembly *= doors
    assert optimum(pickle.loads(pickle.dumps(shop))) == optimum(shop) == pytest.approx(55)


def test_what_leaves_a_model_keeps_its_latest_expression(shop):
    (doors, _), (assembly,), objective = shop.variables, shop.constraints, shop.objective
    assembly.set_linear_coefficients({doors: 6})
    objective.set_linear_coefficients({doors: 1})
    twin = copy.copy(objective)
    shop.remove(assembly)
    shop.objective = ours.Objective(doors)
    assert (optimum(shop), objective.value) == (4, None)
    shop.add(assembly)
    for former in (objective, twin):
        shop.objective = former
        assert optimum(shop) == pytest.approx(31)


def test_many_removals_keep_the_order(shop):
    extras = [ours.Constraint(ours.Variable(f"x{k}", lb=0), ub=k, name=f"c{k}") for k in range(30)]
    shop.add(extras)
    shop.optimize()
    shop.remove([*extras[:-1], *shop.variables[2:-1]])
    assert optimum(shop) == pytest.approx(36)
    assert shop.shadow_prices == pytest.approx({"assembly": 1, "c29": 0})
    assert shop.variables.keys() == ["doors", "windows", "x29"]


def test_integers_are_refused_unless_they_are_fixed(shop):
    shop.optimize()
    doors = shop.variables.doors
    doors.type = "binary"
    with pytest.raises(ValueError, match="'doors' is binary and not fixed"):
        shop.optimize()
    assert (shop.status, doors.primal) == (None, None)
    doors.lb = 1
    assert optimum(shop) == optimum(ours.Model.clone(shop)) == pytest.approx(33)
    with pytest.raises(ValueError, match="no dual values"):
        shop.shadow_prices  # noqa: B018


def test_a_bad_number_is_named_and_loses_nothing(shop):
    doors, assembly = shop.variables.doors, shop.constraints.assembly
    shop.optimize()
    assembly.set_linear_coefficients({doors: math.nan})
    with pytest.raises(
        ValueError, match="'doors' has the coefficient nan in constraint 'assembly'"
    ):
        shop.optimize()
    with pytest.raises(ValueError, match="no variable named 'other'"):
        assembly.set_linear_coefficients({ours.Variable("other"): 1})
    assembly.set_linear_coefficients({doors: 3})
    assert optimum(shop) == pytest.approx(36)


COPIES = {
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
    "pickle": lambda model: pickle.loads(pickle.dumps(model)),
    "clone": ours.Model.clone,
    "clone by elements": lambda model: ours.Model.clone(model, use_json=False),
    "json": lambda model: ours.Model.from_json(json.loads(json.dumps(model.to_json()))),
    "lp": lambda model: ours.Model.from_lp(model.to_lp()),
    "problem": lambda model: ours.Model(problem=model.problem),
    "glpk and back": lambda model: ours.Model.clone(glpk.Model.clone(model)),
}


@pytest.mark.parametrize("way", COPIES)
def test_a_copy_is_the_same_program_and_goes_its_own_way(shop, way):
    shop.objective += 0.1
    shop.constraints.assembly.set_linear_coefficients({shop.variables.doors: 10 / 3})
    shop.variables.doors.lb = None
    other = COPIES[way](shop)
    for vector in ("costs", "row_lower", "row_upper", "column_lower", "column_upper"):
        assert other.problem.by_name(vector) == shop.problem.by_name(vector)
    assert optimum(other) == pytest.approx(35.5)
    other.variables.windows.ub = 0
    assert (optimum(other), optimum(shop)) == pytest.approx((12.1, 35.5))


@pytest.mark.parametrize("way", ["copy", "pickle", "clone"])
def test_a_copy_has_the_configuration(shop, way):
    settings = shop.configuration
    settings.timeout, settings.presolve, settings.lp_method = 5, False, "primal"
    settings.tolerances.feasibility, settings.tolerances.optimality = 1e-9, 1e-8
    settings.update(updater="reid")
    other = COPIES[way](shop)
    assert other.configuration.problem is other
    assert other.configuration.config == pivotry.Config(
        time_limit=5,
        presolve=False,
        method="primal",
        primal_tolerance=1e-9,
        dual_tolerance=1e-8,
        updater="reid",
    )


def test_the_configuration_comes_from_glpk_and_goes_back():
    model = make_shop(glpk)
    model.configuration.timeout = 7
    model.configuration.tolerances.feasibility = 1e-9
    model.configuration.tolerances.integrality = 1e-4
    back = glpk.Model.clone(ours.Model.clone(model)).configuration
    assert (back.timeout, back.presolve) == (7, "auto")
    assert back.tolerances.to_dict() == model.configuration.tolerances.to_dict()


def test_a_model_from_the_hybrid_interface_has_no_time_limit():
    hybrid = pytest.importorskip("optlang.hybrid_interface", exc_type=ImportError)
    assert ours.Model.clone(make_shop(hybrid)).configuration.timeout is None


@pytest.mark.parametrize("name", ["timeout", "presolve", "verbosity", "lp_method"])
def test_a_bad_setting_is_refused_at_once(shop, name):
    with pytest.raises(pivotry.ConfigError, match="soup"):
        setattr(shop.configuration, name, "soup")


def test_verbosity(shop, capsys):
    shop.optimize()
    assert capsys.readouterr().out == ""
    shop.configuration.verbosity = 2
    shop.optimize()
    assert "optimal, objective 36" in capsys.readouterr().out


def test_doubt_is_a_warning(shop, doubt):
    doubt("pivotry.editing.solver", "finish")
    with pytest.warns(UserWarning, match="doubtful: a reason"):
        assert shop.optimize() == "optimal"
    assert shop.objective.value == pytest.approx(36)


def test_doubt_with_a_check_that_fails_is_a_status_too(shop, monkeypatch):
    solve, failed = pivotry.Solver.solve, {"doubtful": True, "check": pivotry.Check(False, ())}
    monkeypatch.setattr(
        pivotry.Solver,
        "solve",
        lambda *solver, **keys: attrs.evolve(solve(*solver, **keys), **failed),
    )
    with pytest.warns(UserWarning, match="doubtful"):
        assert shop.optimize() == "numeric"


def test_ctrl_c_passes_through_and_keeps_the_basis(shop, monkeypatch):
    solve = pivotry.Solver.solve

    def interrupted(solver, **keys):
        raise pivotry.Interrupted(solve(solver, **keys))

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        patch.setattr(pivotry.Solver, "solve", interrupted)
        shop.optimize()
    assert (shop.status, shop.objective.value) == (None, None)
    shop.configuration.update(iteration_limit=0, presolve=False)
    assert optimum(shop) == pytest.approx(36)


def test_an_old_version_is_refused_at_import(monkeypatch):
    monkeypatch.setattr(optlang, "__version__", "1.7.0")
    with pytest.raises(ImportError, match=r"optlang 1\.7\.0: install 'optlang>=1\.8"):
        importlib.reload(ours)


def change(model, rng, serial):
    """The same random numbers make the same change to a model of either module."""
    module, variables = model.interface, list(model.variables)
    x, row = rng.choice(variables), rng.choice(list(model.constraints))
    numbers = {each: rng.choice([-2, -1, 0.5, 1, 3]) for each in rng.sample(variables, 3)}
    total = sum(number * each for each, number in numbers.items())
    kind = rng.randrange(11)
    if kind == 0:
        x.set_bounds(rng.choice([None, -2, 0]), rng.choice([None, 0, 2, 5]))
    elif kind == 1:
        row.lb, row.ub, row.lb = None, rng.choice([None, 1, 4]), rng.choice([None, -1, 1])
    elif kind == 2:
        row.set_linear_coefficients(numbers | {x: 0})
    elif kind == 3:
        model.objective.set_linear_coefficients(numbers)
    elif kind == 4:
        model.objective = module.Objective(total + 1, direction=rng.choice(["min", "max"]))
    elif kind == 5:
        model.add(module.Constraint(total, lb=-3, ub=rng.choice([0, 3]), name=f"c{serial}"))
    elif kind == 6:
        model.add(new := module.Variable(f"x{serial}", lb=0, ub=4))
        row.set_linear_coefficients({new: 1})
    elif kind == 7 and len(model.constraints) > 2:
        model.remove(row)
    elif kind == 8 and len(variables) > 4:
        model.objective.set_linear_coefficients({x: 0})  # or GLPK's interface trips over it
        model.remove(x)
    elif kind == 9:
        x.name, row.name = f"x{serial}", f"c{serial}"
    elif kind == 10:
        model.objective.direction = rng.choice(["min", "max"])
    model.update()


@pytest.mark.parametrize("seed", range(4))
def test_random_changes_against_glpk(seed):
    models, optima = [make_shop(ours), make_shop(glpk)], 0
    for model in models:
        model.add([model.interface.Variable(name, lb=-3, ub=3) for name in "abcd"])
    for step in range(120):
        for model in models:
            change(model, random.Random(1000 * seed + step), step)
        if step % 25 == 0:
            models[0] = copy.copy(models[0])
        if step % 3 == 0:
            model, peer = models
            swiglpk.glp_std_basis(peer.problem)  # GLPK can abort on the basis that edits leave
            assert model.optimize() == peer.optimize()
            if model.status == "optimal":
                optima += 1
                assert model.objective.value == pytest.approx(peer.objective.value)
                require_consistent(model, peer)
    assert optima


def require_consistent(model, peer):
    """Our values, by name, fit the peer's coefficients."""
    x, duals = model.primal_values, model.shadow_prices
    reduced = peer.objective.get_linear_coefficients(peer.variables)
    for row in peer.constraints:
        entries = row.get_linear_coefficients(peer.variables)
        activity = sum(entry * x[each.name] for each, entry in entries.items())
        assert model.constraints[row.name].primal == pytest.approx(activity, abs=1e-9)
        for each, entry in entries.items():
            reduced[each] -= duals[row.name] * entry
    expected = {each.name: cost for each, cost in reduced.items()}
    assert model.reduced_costs == pytest.approx(expected, abs=1e-9)
