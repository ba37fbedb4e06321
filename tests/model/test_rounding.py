"""Numbers that a model's doubles do not hold."""

import copy
import pickle
import sys

import attrs
import numpy as np

import pivotry
from pivotry import Model, Solver
from pivotry.model.rounding import means_no_bound, rounded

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
