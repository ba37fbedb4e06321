"""Every built-in passes the conformance kit, and each usual mistake fails it."""

import itertools

import numpy as np
import pytest

import pivotry
from built_ins import names
from highs_models import solve_by_highs
from pivotry import testing
from pivotry.testing import start
from pivotry.testing.models import SHAPES, assignment, generate
from pivotry_plugins.updaters.forrest_tomlin import ForrestTomlin

KITS = {
    "scaler": testing.ScalerConformance,
    "pivot_search": testing.PivotSearchConformance,
    "updater": testing.BasisUpdaterConformance,
    "refactor": testing.RefactorPolicyConformance,
    "pricing": testing.PricingConformance,
    "ratio_test": testing.RatioTestConformance,
    "start": testing.StartConformance,
}

for kind, kit in KITS.items():
    for name in names(kind):
        title = "Test" + name.title().replace("-", "")
        globals()[title] = type(title, (kit,), {"strategy": name})


@pytest.mark.parametrize("case", [*map(generate, SHAPES), assignment(), *start.AWKWARD.values()])
def test_highs_agrees_with_the_constructed_answer(case):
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


class Counting(pivotry.BasisUpdater):
    """The product form, which leaves out of its counts what `forgets` names."""

    forgets = None

    def load(self, factors):
        super().load(factors)
        self.etas = []

    def count(self, method):
        if self.forgets not in (method, "work"):
            self.work += sum(np.count_nonzero(column) for _, column in self.etas)

    def ftran(self, b, entering=False):
        self.count("ftran")
        x = self.factors.solve(b)
        for position, column in self.etas:
            step = x[position] / column[position]
            x -= step * column
            x[position] = step
        return x

    def btran(self, b, leaving=-1):
        self.count("btran")
        for position, column in reversed(self.etas):
            total, b[position] = b[position], 0.0
            b[position] = (total - b @ column) / column[position]
        return self.factors.solve(b, "T")

    def update(self, position, column):
        self.etas.append((position, column))
        self.nonzeros += 0 if self.forgets == "nonzeros" else np.count_nonzero(column)
        return True


def forgetting(what):
    return type(f"Forgets_{what}", (Counting,), {"forgets": what})


class UncountedInverse(pivotry.BasisUpdater):
    def load(self, factors):
        super().load(factors)
        self.inverse = np.linalg.inv((factors.lower @ factors.upper).toarray())

    def ftran(self, b, entering=False):
        return self.inverse @ b


class GivesUp(Counting):
    def update(self, position, column):
        return False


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


class ChoosesAVariable(pivotry.Pricing):
    def choose(self, candidates):
        return candidates.variables[candidates.best]


class Smallest(pivotry.Pricing):
    def choose(self, candidates):
        return candidates.infeasibilities.argmin()


class NoTies(pivotry.Pricing):
    def choose(self, candidates):
        sizes = candidates.infeasibilities
        return (sizes > np.sort(sizes)[-2]).argmax()


class WeighsByPosition(pivotry.Pricing):
    def start(self, candidates):
        self.weights = np.ones(candidates.size)

    def update(self, candidates):
        if candidates.method == "dual":
            self.weights += candidates.pivot_column**2
        return self.weights


class SizedOnce(pivotry.Pricing):
    methods = ("primal",)
    counts = None

    def choose(self, candidates):
        if self.counts is None:
            self.counts = np.ones(candidates.size)
        return (candidates.merits / self.counts).argmax()


class LargestPivot(pivotry.RatioTest):
    def choose(self, breakpoints):
        return breakpoints.pivots.argmax()


class SmallestGap(pivotry.RatioTest):
    def choose(self, breakpoints):
        return breakpoints.gaps.argmin()


class OnlyAhead(pivotry.RatioTest):
    def choose(self, breakpoints):
        return np.where(breakpoints.ratios > 0, breakpoints.ratios, np.inf).argmin()


class IgnoresTheSlope(pivotry.RatioTest):
    def choose(self, breakpoints):
        return np.where(np.isinf(breakpoints.ranges), breakpoints.ratios, 1e300).argmin()


class GivesNothing(pivotry.Start):
    def find(self, model):
        return None


class NeedsEntries(pivotry.Start):
    def find(self, model):
        columns = np.full(model.shape[1], pivotry.BasisStatus.AT_LOWER)
        columns[model.matrix.tocsr().indices.max()] = pivotry.BasisStatus.BASIC
        return pivotry.Basis(columns, np.full(model.shape[0], pivotry.BasisStatus.BASIC))


class AtLowerBounds(pivotry.Start):
    def find(self, model):
        return pivotry.Point(model.column_lower)


class KnowsTheShape(pivotry.Start):
    def find(self, model):
        rows, columns = generate("degenerate").model.matrix.shape
        statuses = pivotry.BasisStatus
        return pivotry.Basis([statuses.AT_LOWER] * columns, [statuses.BASIC] * rows)


class ForecastsNothing(GivesNothing):
    def forecast(self, model, spent):
        return None


class ForecastsNaN(GivesNothing):
    def forecast(self, model, spent):
        return spent * np.inf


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
        (forgetting("nonzeros"), "it_counts_what_the_updates_add_in_nonzeros", "self.nonzeros"),
        (forgetting("work"), "it_counts_the_work_of_a_solve", "of ftran to self.work"),
        (forgetting("ftran"), "it_counts_the_work_of_a_solve", "of ftran to self.work"),
        (forgetting("btran"), "it_counts_the_work_of_a_solve", "of btran to self.work"),
        (UncountedInverse, "it_counts_the_work_of_a_solve", "of ftran to self.work"),
        (Never, "it_asks_when_every_measure_keeps_getting_worse", "False"),
        (NoReturn, "it_takes_infinite_residuals", "True or False"),
        (Loops, "it_does_not_ask_at_once_for_what_fresh_factors_had", "True"),
        (NeverResets, "it_does_not_ask_at_once_for_what_fresh_factors_had", "True"),
        (SharesState, "one_solve_leaves_nothing_behind_for_the_next", "state on the instance"),
        (ChoosesAVariable, "a_solve_needs_no_rescue", "to choose from"),
        (Smallest, "a_solve_needs_no_rescue", "chose no candidate"),
        (NoTies, "it_chooses_among_ties", "chose no candidate"),
        (WeighsByPosition, "a_factorization_does_not_change_its_choices", "by variable"),
        (SizedOnce, "it_goes_on_after_the_model_is_edited", "broadcast"),
        (LargestPivot, "a_solve_needs_no_rescue", "chose no allowed step"),
        (LargestPivot, "an_awkward_step_is_allowed", "too far"),
        (SmallestGap, "random_steps_are_allowed", "too far"),
        (OnlyAhead, "an_awkward_step_is_allowed", "too far"),
        (IgnoresTheSlope, "random_steps_are_allowed", "too far"),
        (GivesNothing, "it_does_not_give_up_on_a_plain_model", "None"),
        (NeedsEntries, "an_awkward_model_is_solved", "zero-size"),
        (AtLowerBounds, "an_awkward_model_is_solved", "infinity"),
        (KnowsTheShape, "it_starts_a_presolved_model", "of shape"),
        (ForecastsNothing, "it_forecasts_a_number_before_it_is_called", "a number"),
        (ForecastsNaN, "it_forecasts_a_number_before_it_is_called", "amount of work"),
    ],
)
def test_a_mistake_fails_the_kit(strategy, test, message):
    with pytest.raises((AssertionError, pivotry.PluginError), match=message):
        run_kit(strategy, f"test_{test}")


@pytest.mark.parametrize("updater", [Counting, GivesUp])
def test_an_updater_that_counts_all_it_does_passes(updater):
    run_kit(updater, "test_it_counts_what_the_updates_add_in_nonzeros")
    run_kit(updater, "test_it_counts_the_work_of_a_solve")


def test_a_start_may_leave_its_basis_to_be_repaired():
    class Everything(pivotry.Start):
        def find(self, model):
            rows, columns = (np.full(size, pivotry.BasisStatus.BASIC) for size in model.shape)
            return pivotry.Basis(columns, rows)

    run_kit(Everything, "test_a_solve_needs_no_rescue")
