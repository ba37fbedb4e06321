"""The basis and the prices that a callback asks for, against dense NumPy."""

import pickle
import threading

import attrs
import numpy as np
import pytest

import pivotry
from dense_tableau import Dense, Inverse, assert_close
from random_models import medium_model, packing_model


def assert_prices_match(model, iteration):
    dense = Dense(model, iteration.basis)
    assert_close(np.append(iteration.reduced_costs, iteration.duals), dense.prices)
    if iteration.entering != iteration.leaving:
        assert iteration.entering in dense.basic
        assert iteration.leaving in dense.nonbasic


@pytest.mark.parametrize("method", ["dual", "primal"])
@pytest.mark.parametrize("model", [medium_model(3), packing_model(1, 20, 30)], ids=["min", "max"])
def test_a_callback_gets_the_true_prices_and_changes_no_pivot(model, method):
    kept = []
    plain = pivotry.solve(model, method=method, callback=kept.append)
    watched = pivotry.solve(
        model, method=method, callback=lambda it: assert_prices_match(model, it)
    )
    assert watched.stats == plain.stats
    for iteration in kept[::7]:
        assert_prices_match(model, iteration)


def test_a_callback_gets_prices_when_the_updater_has_given_up(monkeypatch):
    monkeypatch.setattr(Inverse, "fault", "gives up")
    model = packing_model(1, 6, 8)
    result = pivotry.solve(
        model, updater=Inverse, callback=lambda it: assert_prices_match(model, it)
    )
    assert result.stats["refactor_reasons"]["update_failed"] > 0


def test_an_iteration_can_be_pickled_or_handed_to_a_thread_during_the_callback():
    model, copies, from_threads = packing_model(1, 6, 8), [], []

    def watch(iteration):
        copies.append(pickle.loads(pickle.dumps(iteration)))
        thread = threading.Thread(target=lambda: from_threads.append(iteration.duals))
        thread.start()
        thread.join()

    pivotry.solve(model, callback=watch)
    for iteration, duals in zip(copies, from_threads, strict=True):
        assert_prices_match(model, iteration)
        assert_close(duals, iteration.duals)
    made = pivotry.Iteration(*attrs.astuple(copies[0], recurse=False))
    assert (made.basis, made.reduced_costs, made.duals) == (None, None, None)
