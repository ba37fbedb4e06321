"""The guess at the work ahead, and the earlier takeover that it brings."""

import pytest

import pivotry
from pivotry.driver import outlook
from random_models import packing_model


def guesses(*infeasible, each=100.0):
    """At looks that are ten iterations apart, late in a solve."""
    seer = outlook.Outlook()
    return [seer.work_ahead(10 * k, 1e9 + 10 * k * each, n) for k, n in enumerate(infeasible)]


def test_each_infeasible_variable_is_put_down_for_some_iterations():
    assert guesses(40, 50, 45) == [0.0, 5 * 50 * 100.0, 5 * 45 * 100.0]


def test_nothing_is_foreseen_while_their_number_is_well_below_its_peak():
    assert guesses(100, 100, 80, 82, 90)[2:] == [0.0, 0.0, 5 * 90 * 100.0]


def test_only_the_latest_iterations_give_the_price():
    seer = outlook.Outlook()
    for k in range(10):
        seer.work_ahead(k, 1e6 * k, 1)
    assert [seer.work_ahead(k, 1e7 + k, 1) for k in range(10, 14)][-1] == 5.0


def test_the_guess_is_bounded_by_the_work_done():
    assert guesses(10**9, 10**9)[-1] == pytest.approx(9e9, rel=1e-5)


def test_a_hard_model_is_taken_over_sooner(monkeypatch):
    def pivots_before():
        stats = pivotry.solve(packing_model(0, 600, 2000)).stats
        assert stats["start_used"] == {"interior-point": 1}
        return stats["iterations_by_phase"]["dual phase 2"]

    foreseeing = pivots_before()
    monkeypatch.setattr(outlook, "FURTHEST", 0.0)
    assert foreseeing < 0.8 * pivots_before()
