"""Real models with known answers, by both methods, with presolve and without."""

from functools import lru_cache
from pathlib import Path

import pytest

import pivotry
from public_models import public
from random_models import disguised

# These take seconds each by the slower routes. `tests/benchmarks/answers.py` runs every route.
SLOW = ("dfl001", "pilot87", "maros-r7", "fit2p", "pilot", "d2q06c", "gen2")

read = lru_cache(maxsize=1)(pivotry.read)


def assert_expected(case, model, result):
    assert result.status == case.status
    assert pivotry.check(model, result).holds
    if case.status == "optimal":
        assert result.objective == pytest.approx(case.objective, rel=0, abs=case.tolerance)


@pytest.mark.parametrize("method", ["dual", "primal"])
@pytest.mark.parametrize("case", public("netlib", "infeasible", "hard", "written-by-tools"))
def test_each_method_gives_the_known_answer(case, method):
    if case.status == "error":
        with pytest.raises(pivotry.FormatError):
            read(case.path)
        return
    model = read(case.path)
    result = pivotry.solve(model, method=method)
    assert_expected(case, model, result)
    if case.status == "optimal":
        assert pivotry.solve(model, basis=result.basis, method=method).iterations == 0
    if not case.path.name.startswith(tuple(f"{name}." for name in SLOW)):
        assert_expected(case, model, pivotry.solve(model, method=method, presolve=False))


@pytest.mark.parametrize("case", public("large"))
def test_the_defaults_solve_the_large_models(case):
    model = read(case.path)
    assert_expected(case, model, pivotry.solve(model))


@pytest.mark.parametrize("spread", [0, 4])
@pytest.mark.parametrize(
    "case", [p for p in public("netlib") if not p.id or p.id[7:-7] not in SLOW]
)
def test_shuffling_and_rescaling_keep_the_optimum(case, spread):
    model = disguised(read(case.path), seed=1, spread=spread)
    assert_expected(case, model, pivotry.solve(model))


@pytest.mark.parametrize(
    "case",
    [
        p
        for p in public("netlib", "infeasible", "hard")
        if not p.id or Path(p.id).stem[:-4] not in SLOW
    ]
    + public("large", names=["cre-b", "jump-genx-vre-storage", "ken-13", "model5"]),
)
def test_the_interior_point_start_gives_the_known_answer(case):
    model = read(case.path)
    assert_expected(case, model, pivotry.solve(model, start="interior-point"))
