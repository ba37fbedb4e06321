"""Every built-in passes the conformance kit, and each usual mistake fails it."""

import itertools

import numpy as np
import pytest

import pivotry
from built_ins import names
from highs_models import solve_by_highs
from pivotry import testing
from pivotry.testing.models import SHAPES, generate
from pivotry_plugins.updaters.forrest_tomlin import ForrestTomlin

KITS = {
    "scaler": testing.ScalerConformance,
    "pivot_search": testing.PivotSearchConformance,
    "updater": testing.BasisUpdaterConformance,
    "refactor": testing.RefactorPolicyConformance,
}

for kind, kit in KITS.items():
    for name in names(kind):
        title = "Test" + name.title().replace("-", "")
        globals()[title] = type(title, (kit,), {"strategy": name})


@pytest.mark.parametrize("shape", SHAPES)
def test_highs_agrees_with_the_constructed_answer(shape):
    case = generate(shape)
    status, objective = solve_by_highs(case.model)
    assert status == case.status
    assert case.objective is None or case.objective == pytest.approx(objective, rel=1e-7)


class Divisors(pivotry.Scaler):
    def factors(self, matrix):
        return abs(matrix.toarray()).max(1, initial=1e-3), np.ones(matrix.shape[1])


class NoEmptyRows(pivotry.Scaler):
    def factors(self, matrix):
        with np.errstate(divide="ignore"):
            return 1 / abs(matrix).sum(1), np.ones(matrix.shape[1])


class NoThreshold(pivotry.PivotSearch):
    def choose(self, active):
        columns = np.flatnonzero(active.column_counts)
        if len(columns):
            j = min(columns, key=active.column_counts.item)
            return min(active.column(j)[0], key=active.row_counts.item), j


class NeverNone(pivotry.PivotSearch):
    def choose(self, active):
        j = active.column_counts.argmax()
        return active.eligible_rows(j)[0], j


class SignedThreshold(pivotry.PivotSearch):
    def choose(self, active):
        for j in range(active.size):
            for i, value in zip(*active.column(j), strict=True):
                if value >= active.floors[j]:
                    return i, j


class Idle(ForrestTomlin):
    def update(self, position, column):
        return True


class Untransposed(ForrestTomlin):
    def btran(self, b, leaving=-1):
        return self.ftran(b)


class SinglePrecision(ForrestTomlin):
    def ftran(self, b, entering=False):
        return super().ftran(b, entering).astype(np.float32)


class LastSolveIsTheSpike(ForrestTomlin):
    def ftran(self, b, entering=False):
        return super().ftran(b, True)


class LoadsOnce(ForrestTomlin):
    def load(self, factors):
        if self.factors is None:
            super().load(factors)


class ShrinksToNothing(ForrestTomlin):
    def update(self, position, column):
        self.nonzeros = -1000
        return super().update(position, column)


class Never(pivotry.RefactorPolicy):
    def due(self, stats):
        return False


class NoReturn(pivotry.RefactorPolicy):
    def due(self, stats):
        if stats.updates >= 50:
            return True


class Loops(pivotry.RefactorPolicy):
    def due(self, stats):
        return stats.min_diagonal() < 1e-6


class NeverResets(pivotry.RefactorPolicy):
    count = 0

    def due(self, stats):
        self.count += 1
        return self.count >= 50


class SharesState(pivotry.RefactorPolicy):
    limits = itertools.count(5)

    def start(self, stats):
        self.limit = next(self.limits)

    def due(self, stats):
        return stats.updates >= self.limit


def run_kit(strategy, test):
    """Call one of the kit's tests with each of its parameters."""
    method = getattr(type("Kit", (KITS[strategy.kind],), {"strategy": strategy})(), test)
    marks = [mark.args for mark in getattr(method, "pytestmark", [])]
    for values in itertools.product(*[values for _, values in marks]):
        method(**{key: value for (key, _), value in zip(marks, values, strict=True)})


@pytest.mark.parametrize(
    ("strategy", "test", "message"),
    [
        (Divisors, "a_badly_scaled_matrix_is_made_no_worse", "not divide"),
        (Divisors, "it_has_a_name_and_a_summary", "name"),
        (NoEmptyRows, "an_awkward_matrix_gets_valid_factors", "returned inf"),
        (NoThreshold, "a_matrix_is_factorized", "fails the stability threshold"),
        (SignedThreshold, "a_matrix_is_factorized", "found no pivot"),
        (NeverNone, "it_returns_none_when_nothing_is_left", "IndexError"),
        (NeverNone, "it_returns_none_when_only_noise_is_left", "IndexError"),
        (Idle, "it_solves_after_updates", "ftran is wrong"),
        (Idle, "a_position_can_be_replaced_again", "ftran is wrong"),
        (Idle, "a_solve_needs_no_rescue", "wrong solves"),
        (Untransposed, "it_solves_with_fresh_factors", "btran is wrong"),
        (SinglePrecision, "it_solves_with_fresh_factors", "ftran is wrong"),
        (LastSolveIsTheSpike, "it_solves_after_updates", "is wrong"),
        (LoadsOnce, "load_forgets_the_updates", "ftran is wrong"),
        (ShrinksToNothing, "it_tells_the_policies_its_size_work_and_diagonal", "nonzeros"),
        (Never, "it_asks_when_every_measure_keeps_getting_worse", "False"),
        (NoReturn, "it_takes_infinite_residuals", "True or False"),
        (Loops, "it_does_not_ask_at_once_for_what_fresh_factors_had", "True"),
        (NeverResets, "it_does_not_ask_at_once_for_what_fresh_factors_had", "True"),
        (SharesState, "one_solve_leaves_nothing_behind_for_the_next", "state on the instance"),
    ],
)
def test_a_mistake_fails_the_kit(strategy, test, message):
    with pytest.raises((AssertionError, pivotry.PluginError), match=message):
        run_kit(strategy, f"test_{test}")
