"""`exact=True` from end to end. tests/exact has the rational simplex method itself."""

import json
import os
import signal
from fractions import Fraction

import attrs
import pytest
from click.testing import CliRunner

import pivotry
from pivotry.certainty import rationals
from pivotry.cli import main
from random_models import medium_model
from rational_oracle import solve_rationally
from stress_models import stress_model

THIRDS = pivotry.Model([0.1, 0.2], [[3, 1], [1, 3]], [1, 1.1], column_names=["x", "y"])
# Floating point ends at a basis that is some pivots from the exact optimum.
PIVOTING = stress_model("parallel", 30)


@pytest.mark.parametrize("keys", [{}, {"preset": "paper"}, {"scaler": "none", "method": "primal"}])
def test_any_strategies_lead_to_the_same_fractions(keys):
    result = pivotry.solve(PIVOTING, exact=True, **keys)
    assert result.exact.objective == solve_rationally(PIVOTING).objective
    assert result.objective == float(result.exact.objective)


def test_it_is_off_by_default_and_can_hold_for_one_solve_of_a_solver():
    solver = pivotry.Solver(THIRDS, presolve=False)
    assert solver.solve().exact is None
    result = solver.solve(exact=True)
    assert (result.exact.x, result.iterations) == ((Fraction(19, 80), Fraction(23, 80)), 0)
    solver.set_row_bounds(0, lower=2)
    assert solver.solve(exact=True).exact.objective == Fraction(3, 32)


def test_crossed_bounds_have_an_exact_proof_too():
    model = pivotry.Model([1], [[1]], column_lower=2, column_upper=1)
    result = pivotry.solve(model, exact=True)
    assert (result.status, result.exact.ray) == ("infeasible", (0,))
    assert pivotry.check(model, result).holds


def test_the_check_takes_neither_false_fractions_nor_false_doubles():
    result = pivotry.solve(THIRDS, exact=True)
    off = attrs.evolve(result.exact, objective=result.exact.objective + Fraction(1, 10**40))
    assert not pivotry.check(THIRDS, attrs.evolve(result, exact=off)).holds
    for name in ("objective", "x", "duals", "reduced_costs"):
        for wrong in (None, getattr(result, name) + 1e-12):
            last = pivotry.check(THIRDS, attrs.evolve(result, **{name: wrong})).violations[-1]
            assert (last.holds, last.where) == (False, name)


def test_rational_pivots_count_as_iterations_and_keep_the_limit():
    whole = pivotry.solve(PIVOTING, exact=True)
    assert whole.stats["rational_pivots"] > 0
    cut = pivotry.solve(PIVOTING, exact=True, iteration_limit=whole.iterations - 1)
    assert (cut.status, cut.exact) == ("iteration_limit", None)
    assert cut.iterations < whole.iterations
    assert pivotry.solve(PIVOTING, exact=True, iteration_limit=whole.iterations).exact


@pytest.fixture
def endless(monkeypatch):
    """Rational arithmetic that only polls, so that something else must end it."""

    def solve_exactly(model, basis, poll, **hints):
        while True:
            poll(0)

    monkeypatch.setattr(rationals, "solve_exactly", solve_exactly)


@pytest.mark.usefixtures("endless")
def test_the_time_limit_ends_it_with_the_basis():
    model = medium_model(0)
    result = pivotry.solve(model, exact=True, time_limit=0.5)
    assert (result.status, result.exact) == ("time_limit", None)
    assert pivotry.solve(model, basis=result.basis).iterations == 0


@pytest.mark.usefixtures("endless")
def test_it_shows_progress_and_obeys_ctrl_c():
    def interrupt(progress):
        if progress.phase == "exact":
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(pivotry.Interrupted) as stop:
        pivotry.solve(medium_model(0), exact=True, progress=interrupt)
    assert stop.value.result.basis is not None


def test_the_command_line_prints_saves_and_checks_fractions(tmp_path):
    model, saved = tmp_path / "model.lp", tmp_path / "result.json"
    pivotry.write(THIRDS, model)
    shown = CliRunner().invoke(main, ["solve", str(model), "--exact", "--output", saved]).stdout
    assert {("Exactly", "13/160"), ("x", "19/80")} <= {
        tuple(line.split()) for line in shown.splitlines()
    }
    document = json.loads(saved.read_text())
    assert document["exact"]["x"] == {"x": "19/80", "y": "23/80"}
    assert CliRunner().invoke(main, ["check", str(model), str(saved)]).exit_code == 0
    document["exact"]["x"]["x"] = "19000000000000000000001/80000000000000000000000"
    saved.write_text(json.dumps(document))
    assert CliRunner().invoke(main, ["check", str(model), str(saved)]).exit_code == 1
