"""Numbers that a model's doubles do not hold."""

import copy
import pickle
import sys
from decimal import Decimal
from fractions import Fraction

import attrs
import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import OptimizeWarning

import pivotry
from pivotry import Model, Solver
from pivotry.model.rounding import means_no_bound, rounded

pytestmark = pytest.mark.filterwarnings("error")

LONG = 10**17 + 1
STAND_INS = [1e20, 1e21, 1e30, 1e100, 1e308, 9.999e29, sys.float_info.max, 1.79769e308]
STAND_INS += [float(np.float32(1e30)), float(np.finfo(np.float32).max), 3.4e38, np.inf]


def test_the_note_of_a_rounded_number_lasts_and_only_an_exact_solve_repeats_it():
    note = rounded("line 3", "0.12345678901234567891", 0.12345678901234568)
    model = Model([1], [[1]], 1, _rounded=note)
    solver = Solver(model)
    solver.add_rows([2], 1)
    solver.delete_rows(0)
    copies = pickle.loads(pickle.dumps(model)), copy.deepcopy(model), attrs.evolve(model, name="m")
    for kept in (model, solver.model, *copies):
        assert pivotry.solve(kept).warnings == ()
        (warning,) = pivotry.solve(kept, exact=True).warnings
        assert "round" in warning
        assert note in warning
    assert model == Model([1], [[1]], 1)


def test_what_tools_write_for_infinity_is_told_from_a_quantity():
    assert all(means_no_bound(sign * bound) for bound in STAND_INS for sign in (1, -1))
    assert not any(map(means_no_bound, [2.1e20, -5e20, 1.01e20, 6.02e23, 2.0**70]))


def edited(change):
    solver = Solver(Model([1, 1], [[1, 1]], 1))
    change(solver)
    return solver.model


BOUNDS = [
    lambda v: Model([1, 1], [[1, 1]], row_upper=v),
    lambda v: Model([1, 1], [[1, 1]], column_upper=[0.5, v]),
    lambda v: edited(lambda s: s.set_column_bounds(0, upper=v)),
    lambda v: edited(lambda s: s.set_row_bounds([0], lower=[-v])),
    lambda v: edited(lambda s: s.add_rows([1, 0], upper=v)),
    lambda v: edited(lambda s: s.add_columns(1, [1], upper=v)),
]
OTHERS = [
    lambda v: Model([0.5, v], [[1, 1]]),
    lambda v: Model([1, 1], [[0.5, v]]),
    lambda v: Model([1, 1], np.array([[1, v]])),
    lambda v: Model([1, 1], [[1, 1]], constant=v),
    lambda v: edited(lambda s: s.set_costs(0, v)),
    lambda v: edited(lambda s: s.set_objective(constant=v)),
    lambda v: edited(lambda s: s.add_rows([0.5, v])),
    lambda v: edited(lambda s: s.add_rows({1: v})),
    lambda v: edited(lambda s: s.add_rows(np.array([[1, v]]))),
    lambda v: edited(lambda s: s.add_columns(1, np.array([v]))),
    lambda v: edited(lambda s: s.add_columns(v, [1])),
]


@pytest.mark.parametrize("make", BOUNDS + OTHERS)
def test_an_exact_solve_names_a_number_that_was_rounded(make):
    # The last is a double, but not the shortest decimal that gives it.
    for number in (Fraction(1, 3), Decimal("0.12345678901234567891"), LONG, np.int64(LONG), 2**60):
        (warning,) = pivotry.solve(make(number), exact=True).warnings
        assert "round" in warning
        assert str(number) in warning
    assert pivotry.solve(make(Fraction(1, 3))).warnings == ()
    for number in (Fraction(1, 10), Decimal("0.10"), 10**17, 1 / 3, np.float32(0.1), 2.0**60):
        assert make(number)._rounded == ""


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.coo_array, sparse.lil_array])
def test_long_integers_in_a_sparse_matrix(kind):
    assert Model(1, kind(np.array([[1, LONG]])))._rounded.startswith(f"{LONG} (matrix[0, 1])")
    assert Model(1, kind(np.array([[1, 10**17]])))._rounded == ""


def test_long_integers_beside_floats_in_a_table():
    table = pytest.importorskip("pandas").DataFrame({"a": [0.5], "b": [LONG]})
    assert str(LONG) in Model(1, table)._rounded
    assert str(LONG) in edited(lambda s: s.add_rows(table.set_axis(["x1", "x0"], axis=1)))._rounded


def test_the_first_rounded_number_is_kept_and_a_rejected_one_is_not():
    solver = Solver(Model([1, 1], [[1, 1]]))
    with pytest.raises(pivotry.ModelError):
        solver.set_column_bounds(0, Fraction(1, 7), np.nan)
    solver.set_costs([0, 1], [1, Fraction(1, 3)])
    solver.set_costs(0, Fraction(1, 9))
    assert solver.model._rounded == "1/3 (costs[1]), which became 0.3333333333333333"
    assert "about 0.333" in Model(Fraction(10**5000 + 1, 3 * 10**5000), [[1]])._rounded


@pytest.mark.parametrize("make", BOUNDS)
def test_a_bound_that_becomes_infinite_warns_unless_it_was_meant_to(make):
    for number in (2.1e20, 21 * 10**19):
        (warning,) = pivotry.solve(make(number)).warnings
        assert "2.1e+20" in warning
        assert "infinite" in warning
    for number in (*STAND_INS, int(1e30)):
        assert pivotry.solve(make(number), exact=True).warnings == ()


def test_a_loop_of_edits_does_not_pile_up_warnings():
    solver = Solver(Model([1], [[1]]))
    for k in range(100):
        solver.set_column_bounds(0, upper=2e20 + k * 1e18)
    assert len(solver.model.warnings) == 20


@pytest.mark.parametrize("side", [[Fraction(1, 3)], Fraction(1, 3)])  # SciPy tidies the second.
def test_linprog_warns_of_both(side):
    assert pivotry.linprog([-1], [[1]], side).fun == -1 / 3
    with pytest.warns(OptimizeWarning, match=r"rounded .* 1/3 \(b_ub"):
        pivotry.linprog([-1], [[1]], side, options={"exact": True})
    with pytest.warns(OptimizeWarning, match=r"2.1e\+20 .* infinite"):
        pivotry.linprog([-1], bounds=[(0, 2.1e20)])
