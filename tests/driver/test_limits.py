"""Limits, Ctrl-C, memory, threads and repeatability."""

import signal
import subprocess
import sys
import textwrap
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import pivotry
from random_models import packing_model

MODEL = packing_model(0, 300, 600)
BOTH = pytest.mark.parametrize("method", ["dual", "primal"])


@pytest.fixture(scope="module")
def optimum():
    return pivotry.solve(MODEL).objective


def assert_resumable(result, optimum):
    assert result.objective is None
    assert result.x is None
    assert pivotry.solve(MODEL, basis=result.basis).objective == pytest.approx(optimum, rel=1e-9)


@BOTH
@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("limit", [0, 1, 150])
def test_the_iteration_limit_is_exact(method, presolve, limit, optimum):
    result = pivotry.solve(MODEL, method=method, presolve=presolve, iteration_limit=limit)
    assert (result.status, result.iterations) == ("iteration_limit", limit)
    assert_resumable(result, optimum)


@BOTH
def test_a_later_run_goes_on_from_the_basis_reached(method):
    whole = pivotry.solve(MODEL, method=method)
    most = pivotry.solve(MODEL, method=method, iteration_limit=whole.iterations - 20)
    rest = pivotry.solve(MODEL, method=method, basis=most.basis)
    assert rest.iterations < whole.iterations / 3
    assert pivotry.solve(MODEL, basis=rest.basis, iteration_limit=0).status == "optimal"


@pytest.mark.parametrize("presolve", [True, False])
def test_a_time_limit_of_zero_stops_before_any_iteration(presolve, optimum):
    result = pivotry.solve(MODEL, time_limit=0, presolve=presolve)
    assert (result.status, result.iterations) == ("time_limit", 0)
    assert_resumable(result, optimum)


class Stalling(pivotry.PivotSearch):
    """Takes 10 ms for each pivot, so that a limit must fall inside a factorization."""

    calls = 0

    def choose(self, active):
        type(self).calls += 1
        time.sleep(0.01)
        column = int(np.flatnonzero(active.column_counts)[0])
        return active.eligible_rows(column)[0], column


def test_the_time_limit_takes_effect_inside_a_factorization(optimum):
    basis = pivotry.solve(MODEL).basis
    nucleus = pivotry.solve(MODEL, basis=basis, pivot_search="lower-bound").stats["pivot_searches"]
    Stalling.calls = 0
    result = pivotry.solve(MODEL, basis=basis, pivot_search=Stalling, time_limit=0.1)
    assert result.status == "time_limit"
    assert Stalling.calls <= 11 < nucleus
    assert result.basis == basis


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs POSIX timers")
def test_a_signal_reaches_the_compiled_loop_and_leaves_a_basis():
    model = packing_model(0, 20000, 40000)  # Far longer than this test may take.
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(pivotry.Interrupted) as caught:
            pivotry.solve(model, progress=lambda _: signal.setitimer(signal.ITIMER_REAL, 0.05))
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    result = caught.value.result
    assert result.status == "interrupted"
    assert result.iterations > 0
    assert np.count_nonzero(np.r_[result.basis.columns, result.basis.rows] == 0) == 20000


@pytest.mark.skipif(sys.platform != "linux", reason="needs an address space limit")
def test_running_out_of_memory_is_an_error_and_the_next_solve_works():
    script = """
        import resource, sys
        sys.path.insert(0, sys.argv[1])
        import pivotry
        from random_models import packing_model

        small, large = packing_model(0, 10, 20), packing_model(0, 50_000, 100_000)
        pivotry.solve(small)
        _, hard = resource.getrlimit(resource.RLIMIT_AS)
        for spare in (1, 10, 20, 30):
            used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (used + spare * 2**20, hard))
            try:
                print(pivotry.solve(large, iteration_limit=10).status)
            except pivotry.OutOfMemoryError:
                print("out_of_memory")
            resource.setrlimit(resource.RLIMIT_AS, (hard, hard))
        print(pivotry.solve(small).status)
    """
    tests = sys.modules[packing_model.__module__].__file__.rpartition("/")[0]
    words = subprocess.check_output(
        [sys.executable, "-c", textwrap.dedent(script), tests], text=True
    ).split()
    assert words[0] == "out_of_memory"
    assert set(words[1:-1]) <= {"out_of_memory", "iteration_limit"}
    assert words[-1] == "optimal"


def pivots(**keys):
    seen = []
    pivotry.solve(MODEL, callback=lambda step: seen.append((step.entering, step.leaving)), **keys)
    return seen


@BOTH
def test_the_same_input_gives_the_same_pivots(method):
    assert pivots(method=method) == pivots(method=method)


def test_another_seed_takes_another_path():
    assert pivots(method="dual") != pivots(method="dual", seed=1)


def test_solves_in_threads_share_no_state():
    models = [packing_model(seed, 150, 300) for seed in range(4)] * 3
    alone = [pivotry.solve(model) for model in models]
    with ThreadPoolExecutor(4) as pool:
        for together, single in zip(pool.map(pivotry.solve, models), alone, strict=True):
            assert together.stats == single.stats
            assert np.array_equal(together.x, single.x)


def test_other_threads_run_during_a_solve():
    """Were the GIL held, the main thread could count only between the solver's few polls."""
    model = packing_model(0, 2000, 4000)
    previous = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        with ThreadPoolExecutor(1) as pool:
            future, turns = pool.submit(pivotry.solve, model, iteration_limit=2500), 0
            while not future.done():
                time.sleep(0.001)
                turns += 1
    finally:
        sys.setswitchinterval(previous)
    assert turns > 10
