"""Tolerances that lie below the rounding error of what they test, and the two guards against that.

The engines keep the models' own units, in which rounding error is above 1e-7.
"""

import numpy as np
import pytest

import pivotry
from random_models import packing_model

LARGE, NEVER, LIMIT = 1e10, 10**9, 3000
BOTH = pytest.mark.parametrize("method", ["dual", "primal"])


def tied_costs():
    """Every column is worth just what its rows charge, so all reduced costs are noise."""
    model, prices = packing_model(0, 60, 150), np.random.default_rng(0).random(60)
    return pivotry.Model(-LARGE * (prices @ model.matrix), model.matrix, row_upper=model.row_upper)


def degenerate_equations():
    """Few columns make up the right-hand side, so most basic variables are noise."""
    matrix, rng = packing_model(0, 60, 150).matrix, np.random.default_rng(0)
    rhs = matrix @ (rng.random(150) * (rng.random(150) < 0.1) * LARGE)
    return pivotry.Model(rng.random(150), matrix, rhs, rhs)


@BOTH
@pytest.mark.parametrize(
    ("margin", "window", "status", "iterations"),
    [
        (None, NEVER, "optimal", range(300)),
        (0, 200, "optimal", range(400, 1200)),
        (0, NEVER, "iteration_limit", [LIMIT]),
    ],
    ids=["floor", "watchdog", "neither"],
)
def test_either_guard_ends_the_chase_of_noisy_prices(
    open_engine, set_tolerances, method, margin, window, status, iterations
):
    set_tolerances(
        PROGRESS_ITERATIONS=window, **({} if margin is None else {"NOISE_MARGIN": margin})
    )
    parts = open_engine(tied_costs())
    assert parts.run(method, LIMIT) == status
    assert parts.engine.iterations in iterations


@BOTH
def test_noisy_values_are_no_proof_of_infeasibility(open_engine, set_tolerances, method):
    assert open_engine(degenerate_equations()).run(method) == "optimal"
    set_tolerances(NOISE_MARGIN=0)
    assert open_engine(degenerate_equations()).run(method) == "infeasible"


def test_a_run_that_loosening_does_not_help_gives_up(open_engine, set_tolerances):
    set_tolerances(NOISE_MARGIN=0, PROGRESS_ITERATIONS=200, LOOSENING=1)
    assert open_engine(tied_costs()).run("primal", LIMIT) == "numerical_failure"


def test_a_run_that_keeps_losing_its_accuracy_gives_up(open_engine, set_tolerances):
    """No pivot from updated factors is trusted, so each iteration needs a factorization."""
    set_tolerances(UPDATED_GAP=0, PROGRESS_ITERATIONS=10)
    assert open_engine(packing_model(1, 100, 200)).run("dual") == "numerical_failure"
    set_tolerances(TROUBLED_SHARE=NEVER)
    assert open_engine(packing_model(1, 100, 200)).run("dual") == "optimal"


@BOTH
def test_a_run_that_makes_progress_keeps_its_tolerances(open_engine, set_tolerances, method):
    set_tolerances(PROGRESS_ITERATIONS=20, MAX_LOOSENINGS=0)
    parts = open_engine(packing_model(1, 100, 200))
    assert parts.run(method) == "optimal"
    assert parts.engine.iterations > 60
