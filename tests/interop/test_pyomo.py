"""Pyomo's way in: its conventions, its refusals, and random changes against HiGHS."""

import copy
import importlib
import io
import logging
import math
import pickle
import random

import pytest

import pivotry

pyo = pytest.importorskip("pyomo.environ")
adapter = pytest.importorskip("pivotry.interop.pyomo")

from pyomo import dae, gdp  # noqa: E402
from pyomo.contrib.solver.common import util  # noqa: E402
from pyomo.contrib.solver.common.factory import SolverFactory  # noqa: E402
from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition  # noqa: E402

LENIENT = {"load_solutions": False, "raise_exception_on_nonoptimal_result": False}


@pytest.fixture
def solver():
    return SolverFactory("pivotry")


@pytest.fixture
def shop():
    m = pyo.ConcreteModel()
    m.hours, m.price, m.effort, m.glass = (
        pyo.Param(initialize=start, mutable=True) for start in (18, 3, 3, 6)
    )
    m.doors, m.windows = pyo.Var(bounds=(0, 4)), pyo.Var(bounds=(0, m.glass))
    m.assembly = pyo.Constraint(expr=m.effort * m.doors + 2 * m.windows <= m.hours)
    m.profit = pyo.Objective(expr=m.price * m.doors + 5 * m.windows, sense=pyo.maximize)
    m.dual, m.rc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    return m


def transport(size=8):
    rng, m = random.Random(0), pyo.ConcreteModel()
    m.ends = pyo.RangeSet(size)
    m.need, m.share = (pyo.Param(initialize=1.0, mutable=True) for _ in range(2))
    m.x = pyo.Var(m.ends, m.ends, bounds=(0, None))
    m.sent = pyo.Constraint(m.ends, rule=lambda m, i: sum(m.x[i, :]) <= 1.1 + rng.random())
    m.got = pyo.Constraint(m.ends, rule=lambda m, j: m.share * sum(m.x[:, j]) >= m.need)
    m.cost = pyo.Objective(expr=sum(rng.uniform(1, 2) * x for x in m.x.values()))
    return m


@pytest.mark.parametrize("factory", [SolverFactory, pyo.SolverFactory])
def test_both_factories_load_values_and_suffixes(factory, shop):
    pyo.assert_optimal_termination(factory("pivotry").solve(shop))
    found = shop.doors(), shop.windows(), shop.dual[shop.assembly], shop.rc[shop.windows]
    assert found == pytest.approx((2, 6, 1, 3))


def test_a_fixed_variable_has_its_reduced_cost(solver, shop):
    shop.windows.fix(7)  # which overrides its bounds
    assert solver.solve(shop).incumbent_objective == pytest.approx(39)
    assert shop.rc[shop.windows] == pytest.approx(3)


def test_results_outlive_later_solves(solver, shop):
    first = solver.solve(shop, load_solutions=False).solution_loader
    shop.assembly.deactivate()
    second = solver.solve(shop).solution_loader
    assert first.get_vars()[shop.doors] == pytest.approx(2)
    assert first.get_duals() == {shop.assembly: pytest.approx(1)}
    with pytest.raises(pivotry.ModelError, match="'assembly' had no part"):
        second.get_duals([shop.assembly])


@pytest.mark.parametrize(
    "change",
    [
        lambda m: m.need.set_value(1.0001),
        lambda m: m.share.set_value(1.0001),
        lambda m: m.x[1, 1].fix(m.x[1, 1].value),
        lambda m: m.got[1].set_value(m.got[1].body >= 1.0001),
        lambda m: m.cost.set_value(m.cost.expr + 1),
        lambda m: (m.cost.set_value(-m.cost.expr), m.cost.set_sense(pyo.maximize)),
        lambda m: m.add_component("loose", pyo.Constraint(expr=m.x[1, 1] <= 9)),
    ],
)
def test_a_change_that_leaves_the_basis_optimal_takes_no_iteration(solver, change):
    m = transport()
    assert solver.solve(m).extra_info.simplex_iteration_count > 0
    change(m)
    results = solver.solve(m)
    assert results.extra_info.simplex_iteration_count == 0
    assert results.incumbent_objective == pytest.approx(m.cost())


def add(name, kind, **keys):
    """A change that adds a component, whose arguments are functions of the model."""
    return lambda m: m.add_component(name, kind(**{key: make(m) for key, make in keys.items()}))


def with_sos(m):
    m.pair = pyo.Var([1, 2])
    m.bad = pyo.SOSConstraint(var=m.pair, sos=1)


def with_derivative(m):
    m.time = dae.ContinuousSet(bounds=(0, 1))
    m.level = pyo.Var(m.time)
    m.slope = dae.DerivativeVar(m.level)
    m.bad = pyo.Constraint(expr=m.slope[0] == 1)


def with_variable(**keys):
    def change(m):
        m.count = pyo.Var(**keys)
        m.bad = pyo.Constraint(expr=m.count >= m.doors)

    return change


def with_logic(m):
    m.flag = pyo.BooleanVar()
    m.bad = pyo.LogicalConstraint(expr=~m.flag)


NOT_LINEAR_PROGRAMS = {
    "'bad' is quadratic": add("bad", pyo.Constraint, expr=lambda m: m.doors * m.windows <= 1),
    "'bad' is nonlinear": add("bad", pyo.Constraint, expr=lambda m: abs(m.doors) <= 1),
    "Disjunct 'bad": lambda m: m.add_component(
        "bad", gdp.Disjunction(expr=[[m.doors == 0], [m.windows == 0]])
    ),
    "SOSConstraint 'bad'": with_sos,
    "LogicalConstraint 'bad'": with_logic,
    "DerivativeVar 'slope": with_derivative,
    "'count' is discrete": with_variable(domain=pyo.Integers),
    "'count' is discrete and": with_variable(domain=pyo.Integers, bounds=(2.5, 2.5)),
    "'count' is discrete and not": with_variable(domain=[1, 3, 7], bounds=(2, 2)),
}


@pytest.mark.parametrize("solved", [False, True])
@pytest.mark.parametrize("fault", NOT_LINEAR_PROGRAMS)
def test_what_is_no_lp_is_refused_by_name_until_it_is_mended(solver, shop, fault, solved):
    if solved:
        solver.solve(shop)
    NOT_LINEAR_PROGRAMS[fault](shop)
    for _ in range(2):
        with pytest.raises(util.IncompatibleModelError, match=fault) as caught:
            solver.solve(shop)
    assert isinstance(caught.value, pivotry.ModelError)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    shop.bad.deactivate()
    for disjunct in shop.component_data_objects(gdp.Disjunct):
        disjunct.deactivate()
    assert solver.solve(shop).incumbent_objective == pytest.approx(36)


@pytest.mark.parametrize(
    "fix",
    [
        lambda m: m.doors.fix(1),
        lambda m: setattr(m.doors, "bounds", (1, 1)),
        add("one", pyo.Constraint, expr=lambda m: 2 * m.doors == 2),
    ],
)
def test_a_fixed_integer_is_solved(solver, shop, fix):
    shop.doors.domain = pyo.Integers
    fix(shop)
    assert solver.solve(shop).incumbent_objective == pytest.approx(33)


def test_a_product_is_linear_while_a_factor_is_fixed(solver, shop):
    shop.factor = pyo.Var()
    shop.cap = pyo.Constraint(expr=shop.factor * shop.windows <= 6)
    shop.profit.set_value(shop.factor * shop.windows)
    shop.dual.deactivate()
    for factor, windows in (2, 3), (3, 2), (0.5, 6):
        shop.factor.fix(factor)
        assert solver.solve(shop).incumbent_objective == pytest.approx(factor * windows)
        assert shop.factor.fixed
    shop.factor.unfix()
    with pytest.raises(util.IncompatibleModelError, match="'cap' is quadratic"):
        solver.solve(shop)


def test_a_parameter_may_decide_whether_a_term_is_linear(solver, shop):
    shop.power = pyo.Param(initialize=1, mutable=True)
    shop.profit.set_value(shop.doors**shop.power)
    assert solver.solve(shop).incumbent_objective == pytest.approx(4)
    shop.power = 2
    with pytest.raises(util.IncompatibleModelError, match="objective 'profit' is quadratic"):
        solver.solve(shop)


def test_a_range_may_end_in_a_variable_only_while_that_is_fixed(solver, shop):
    shop.top = pyo.Var()
    shop.range = pyo.Constraint(expr=pyo.inequality(0, shop.windows, shop.top))
    for top in (1, 2):
        shop.top.fix(top)
        assert solver.solve(shop).incumbent_objective == pytest.approx(12 + 5 * top)
    shop.top.unfix()
    with pytest.raises(ValueError, match="variable upper bound"):
        solver.solve(shop)


@pytest.mark.parametrize(
    ("parameter", "number", "fault"),
    [
        ("hours", math.nan, "constraint 'assembly' has a bound of nan"),
        ("effort", math.inf, "variable 'doors' has the coefficient inf in constraint 'assembly'"),
        ("price", math.nan, "variable 'doors' has the coefficient nan in the objective"),
        ("glass", math.nan, "'windows'"),
    ],
)
def test_a_bad_number_is_named_and_loses_nothing(solver, shop, parameter, number, fault):
    solver.solve(shop)
    shop.extra = pyo.Constraint(expr=shop.doors <= 1)
    good = shop.component(parameter).value
    shop.component(parameter).set_value(number)
    with pytest.raises(ValueError, match=fault):
        solver.solve(shop)
    shop.component(parameter).set_value(good)
    assert solver.solve(shop).incumbent_objective == pytest.approx(33)


def test_a_variable_that_is_fixed_without_a_value_is_named(solver, shop):
    shop.doors.fix()
    with pytest.raises(pivotry.ModelError, match="'doors' is fixed, but has no value"):
        solver.solve(shop)
    assert shop.doors.fixed


def test_an_abstract_model_is_not_solved_as_an_empty_one(solver):
    with pytest.raises(pivotry.ModelError, match="not AbstractModel"):
        solver.solve(pyo.AbstractModel())


def test_a_model_with_nothing_to_choose(solver):
    m = pyo.ConcreteModel()
    assert solver.solve(m).incumbent_objective is None
    m.p = pyo.Param(initialize=3, mutable=True)
    m.cost, m.rule = pyo.Objective(expr=m.p), pyo.Constraint(expr=m.p <= 4)
    assert solver.solve(m).incumbent_objective == 3
    m.p = 5
    assert solver.solve(m, **LENIENT).termination_condition == TerminationCondition.provenInfeasible


@pytest.mark.parametrize(
    ("keys", "condition"),
    [
        ({"time_limit": 0}, TerminationCondition.maxTimeLimit),
        ({"solver_options": {"iteration_limit": 1}}, TerminationCondition.iterationLimit),
    ],
)
def test_a_limit_holds_for_one_solve(solver, keys, condition):
    m = transport()
    results = solver.solve(m, **keys, **LENIENT)
    assert (results.termination_condition, results.objective_bound) == (condition, -math.inf)
    assert results.solution_loader.get_number_of_solutions() == 0
    pyo.assert_optimal_termination(solver.solve(m))


def test_options_are_config_keys(solver, shop):
    options = {"scaler": {"name": "geometric", "passes": 2}, "refactor": ["fixed-count"]}
    pyo.assert_optimal_termination(solver.solve(shop, solver_options=options))
    with pytest.raises(pivotry.ConfigError, match="Did you mean 'presolve'"):
        pyo.SolverFactory("pivotry").solve(shop, options={"presolv": False})


def test_an_unbounded_model_loads_nothing(solver, shop):
    shop.assembly.deactivate()
    shop.doors.setub(None)
    with pytest.raises(util.NoOptimalSolutionError, match="status is unbounded"):
        solver.solve(shop)
    legacy = pyo.SolverFactory("pivotry").solve(shop, load_solutions=False)
    assert legacy.solver.termination_condition == pyo.TerminationCondition.unbounded
    assert shop.doors.value is None


def test_tee_takes_streams_and_is_otherwise_silent(solver, shop, capsys):
    stream = io.StringIO()
    log = solver.solve(shop, tee=stream).solver_log
    assert "optimal, objective 36" in log
    assert (stream.getvalue(), capsys.readouterr().out) == (log, "")
    pyo.SolverFactory("pivotry").solve(shop, tee=True)
    assert "optimal, objective 36" in capsys.readouterr().out


def test_doubt_shows_in_both_kinds_of_results(solver, shop, doubt, caplog):
    doubt("pivotry.editing.solver", "finish")
    with caplog.at_level(logging.WARNING):
        results = solver.solve(shop)
    assert "doubtful: a reason" in caplog.text
    assert "doubtful: a reason" in results.extra_info.doubt
    assert (results.solution_status, shop.windows()) == (SolutionStatus.unknown, 6)
    legacy = pyo.SolverFactory("pivotry").solve(shop)
    assert legacy.solver.status == pyo.SolverStatus.warning
    assert not any(map(pyo.check_optimal_termination, (results, legacy)))
    shop.hours = -1
    condition = solver.solve(shop, **LENIENT).termination_condition
    assert condition == TerminationCondition.locallyInfeasible


def test_changes_can_be_told_instead_of_found(solver, shop):
    with pytest.raises(pivotry.PivotryError, match="no model yet"):
        solver.update_parameters()
    for flag in solver.config.auto_updates:
        solver.config.auto_updates[flag] = False
    solver.set_instance(shop)

    def told(tell, before, after):
        assert solver.solve(shop).incumbent_objective == pytest.approx(before)
        tell()
        assert solver.solve(shop).incumbent_objective == pytest.approx(after)

    shop.hours, shop.glass = 24, 7
    told(solver.update_parameters, 36, 45)
    shop.doors.fix(1)
    told(lambda: solver.update_variables([shop.doors]), 45, 38)
    shop.part = pyo.Block()
    shop.part.cap = pyo.Constraint(expr=shop.windows <= 2)
    told(lambda: solver.add_block(shop.part), 38, 13)
    with pytest.raises(pivotry.ModelError, match="already been added"):
        solver.add_constraints([shop.part.cap])
    told(lambda: solver.remove_block(shop.part), 13, 38)
    with pytest.raises(pivotry.ModelError, match="not been added"):
        solver.remove_constraints([shop.part.cap])
    shop.profit.set_value(shop.windows)
    told(lambda: solver.set_objective(shop.profit), 38, 7)


def test_a_solver_that_is_copied_with_its_model_follows_the_copy(solver, shop):
    solver.solve(shop)
    solver, shop = copy.deepcopy((solver, shop))
    shop.doors.setub(1)
    assert solver.solve(shop).incumbent_objective == pytest.approx(33)


def test_an_old_version_is_refused_at_import(monkeypatch):
    monkeypatch.setattr(importlib.import_module("pyomo.version"), "version", "6.10.0")
    with pytest.raises(ImportError, match=r"Pyomo 6\.10\.0: install 'pyomo>=6\.10\.1"):
        importlib.reload(adapter)


class Changing:
    """A small model, and every kind of change to it."""

    def __init__(self, seed):
        self.rng, self.m = random.Random(seed), pyo.ConcreteModel()
        m = self.m
        m.p = pyo.Param(range(4), initialize=1, mutable=True)
        m.x = pyo.VarList(bounds=(-3, 3))
        for _ in range(4):
            m.x.add()
        m.part = pyo.Expression(expr=m.x[1])
        m.rows = pyo.ConstraintList()
        m.goal = pyo.Objective(expr=self.sum())
        for _ in range(4):
            m.rows.add(self.relation())

    def pick(self, component):
        return self.rng.choice(list(component.values()))

    def number(self):
        number = self.rng.choice([-2, -1, 0.5, 1, 3])
        return number * self.pick(self.m.p) if self.rng.random() < 0.3 else number

    def sum(self):
        terms = [*self.rng.sample(list(self.m.x.values()), 3), self.m.part]
        return sum(self.number() * term for term in terms[: self.rng.randint(2, 4)]) + self.number()

    def relation(self):
        top = 3 + self.pick(self.m.p)
        body = self.sum()
        return self.rng.choice([body <= top, body >= -top, (-top, body, top), body == 1])

    def change(self):
        m, rng = self.m, self.rng
        row, x = self.pick(m.rows), self.pick(m.x)
        changes = [
            *[lambda: self.pick(m.p).set_value(rng.choice([-1, 0, 1, 2]))] * 3,
            lambda: x.setub(rng.choice([None, 2, 2 + self.pick(m.p)])),
            lambda: x.setlb(rng.choice([None, -2, 0])),
            lambda: setattr(x, "domain", rng.choice([pyo.Reals, pyo.NonNegativeReals])),
            lambda: x.unfix() if x.fixed else x.fix(rng.choice([0, 1])),
            m.x.unfix,
            m.x.add,
            lambda: m.rows.add(self.relation()),
            lambda: row.set_value(self.relation()),
            *[row.deactivate] * 2,
            row.activate,
            lambda: m.part.set_value(self.number() * x),
            lambda: m.goal.set_value(self.sum()),
            lambda: m.goal.set_sense(-m.goal.sense),
        ]
        rng.choice(changes)()


@pytest.mark.parametrize("seed", range(4))
def test_random_changes_against_a_fresh_highs(solver, seed):
    pytest.importorskip("highspy")
    case, optima = Changing(seed), 0
    m = case.m
    for _ in range(25):
        for _ in range(case.rng.randint(1, 3)):
            case.change()
        expected = SolverFactory("highs").solve(m, solver_options={"presolve": "off"}, **LENIENT)
        results = solver.solve(m, **LENIENT)
        if expected.termination_condition == TerminationCondition.unknown:
            continue  # HiGHS gives no verdict when every variable is fixed
        assert results.termination_condition == expected.termination_condition
        if results.solution_status == SolutionStatus.optimal:
            optima += 1
            assert results.incumbent_objective == pytest.approx(expected.incumbent_objective)
            require_optimal(m, results.solution_loader, results.incumbent_objective)
    assert optima


def require_optimal(m, loader, objective):
    """Duals need not be unique, so they are held to their definition."""
    loader.load_vars()
    assert m.goal() == pytest.approx(objective)
    duals, reduced = loader.get_duals(), loader.get_reduced_costs()
    assert list(map(id, filter(lambda row: row.active, m.rows.values()))) == [
        id(row) for row in m.rows.values() if row in duals
    ]
    for row, dual in duals.items():
        assert row.slack() > -1e-7
        if abs(dual) > 1e-7:
            assert (row.lslack() if dual * m.goal.sense > 0 else row.uslack()) < 1e-7
    lagrangian = m.goal.expr - sum(dual * row.body for row, dual in duals.items())
    for x, cost in reduced.items():
        assert pyo.differentiate(lagrangian, wrt=x) == pytest.approx(cost, abs=1e-7)
