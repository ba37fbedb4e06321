"""Trouble with numbers is no exception, and is not held against a sound strategy."""

import itertools
from pathlib import Path

import numpy as np
import pytest

import pivotry
from pivotry.basis.trial import Trial
from pivotry.testing.models import generate
from pivotry_plugins.updaters.forrest_tomlin import ForrestTomlin
from sparse_cases import UPDATERS

pytestmark = pytest.mark.filterwarnings("error")
# A polynomial of degree 5 in the calendar year.
FIT = pivotry.read(Path(__file__).parents[1] / "certainty" / "numerics" / "blamed_1.lp")


class InPython(ForrestTomlin):
    def ftran(self, b, entering=False):
        return super().ftran(b, entering)

    def btran(self, b, leaving=-1):
        return super().btran(b, leaving)

    def update(self, position, column):
        return super().update(position, column)


class LargestEntry(pivotry.PivotSearch):
    dense_finish = 1.0

    def choose(self, active):
        for j in range(active.size):
            rows, values = active.column(j)
            if len(rows) and not np.abs(values).max() < 1e-6:
                return rows[np.abs(values).argmax()], j


SOUND = {**UPDATERS, "in Python": InPython}
each_updater = pytest.mark.parametrize("updater", SOUND.values(), ids=SOUND)


def wild_scaler(decades, seed):
    class Wild(pivotry.Scaler):
        def factors(self, matrix):
            rng = np.random.default_rng(seed)
            return [10 ** rng.uniform(-decades, decades, size) for size in matrix.shape]

    return Wild


@each_updater
def test_an_ill_conditioned_basis_is_not_held_against_the_updater(updater):
    result = pivotry.solve(FIT, updater=updater)
    assert result.objective == pytest.approx(44.359994006049725)
    assert not any("updater" in warning for warning in result.warnings)


@each_updater
@pytest.mark.parametrize("decades", [6, 20, 100, 150])
def test_nor_is_a_terrible_scaler(updater, decades):
    case = generate("plain", 20)
    for seed, method in itertools.product(range(5), ["dual", "primal"]):
        keys = {"scaler": wild_scaler(decades, seed), "method": method, "presolve": False}
        result = pivotry.solve(case.model, updater=updater, **keys)
        case.assert_answered_by(result)
        assert result.stats["inaccurate_solves"] == 0


@each_updater
def test_rounding_stays_far_from_an_accusation_in_a_long_trial(updater):
    trial = Trial(pivotry.Config(updater=updater).updater.create)
    assert not trial.finds_fault(1000)
    assert 0 < trial.error < 1e-12


def test_a_fault_that_needs_many_updates_gets_a_longer_trial():
    class Late(InPython):
        updates = 0

        def update(self, position, column):
            self.updates += 1
            return self.updates > 100 or super().update(position, column)

    trial = Trial(Late)
    assert not trial.finds_fault(1)
    with pytest.raises(pivotry.PluginError, match=r"'Late' .* wrong solves: .* after 101 update"):
        trial.finds_fault(101)


@each_updater
def test_a_solve_that_overflows_is_the_matrixs_fault(updater):
    growing = np.eye(400) - 10 * np.eye(400, k=1)
    lu = pivotry.LU(np.eye(400) - 1.01 * np.eye(400, k=1), updater=updater, scaler="none")
    with pytest.raises(pivotry.ModelError, match="too large"):
        lu.solve(np.full(400, 1e307))
    model = pivotry.Model(np.ones(400), growing, 1, 1, column_lower=-np.inf)
    result = pivotry.solve(model, updater=updater, scaler="none", presolve=False)
    assert not any("updater" in warning for warning in result.warnings)


@pytest.mark.parametrize("search", [LargestEntry, "suhl"])
def test_an_elimination_that_overflows_is_not_held_against_the_search(search):
    class Huge(pivotry.Scaler):
        def factors(self, matrix):
            return np.full(8, 1e308), np.ones(8)

    matrix = np.random.default_rng(0).choice([-1.5, 1.5, 1.0], (8, 8))
    model = pivotry.Model(np.ones(8), matrix, 0, 0, column_lower=-1, column_upper=1)
    basis = pivotry.Basis([pivotry.BasisStatus.BASIC] * 8, [pivotry.BasisStatus.AT_LOWER] * 8)
    result = pivotry.solve(model, basis=basis, scaler=Huge, pivot_search=search, presolve=False)
    assert result.objective == pytest.approx(0)
    assert result.stats["repaired_columns"] > 0


def test_lack_of_memory_is_reported_when_there_is_none_to_name_the_plugin(monkeypatch):
    def unnamed(strategy):
        raise OSError(12, "Cannot allocate memory")

    class Starved(ForrestTomlin):
        def load(self, factors):
            monkeypatch.setattr("pivotry.strategy.registry.describe", unnamed)
            raise MemoryError

    model = pivotry.Model([1, 1], [[1, 2], [3, 1]], [1, 1], [9, 9])
    with pytest.raises(pivotry.OutOfMemoryError):
        pivotry.solve(model, updater=Starved, presolve=False)
