"""Poor pivots are refused, and no verdict rests on values that were only updated."""

import numpy as np
import pytest
import scipy.sparse

import pivotry
from pivotry_plugins.updaters.forrest_tomlin import ForrestTomlin
from random_models import oracle, packing_model

BOTH = pytest.mark.parametrize("method", ["dual", "primal"])


def reasons(parts):
    return parts.engine.counters.read()["refactor_reasons"]


@BOTH
def test_a_small_pivot_is_passed_over_for_another_candidate(open_engine, set_tolerances, method):
    """The first choice has the small pivot, and after the second it is no candidate."""
    model = {
        "dual": pivotry.Model([0, 100], [[1e-8, 1], [0, 0.1]], row_lower=[2, 0.3]),
        "primal": pivotry.Model([-2, -1], [[5e-7, 0], [3, 1]], row_upper=[0, 1]),
    }[method]

    def worst_condition():
        parts, seen = open_engine(model), []
        status = parts.run(method, each=lambda *_: seen.append(np.linalg.cond(parts.inverse())))
        assert status == "optimal"
        return max(seen)

    assert worst_condition() < 100
    set_tolerances(DUAL_SMALL_PIVOT=0, PRIMAL_SMALL_PIVOT=0)
    assert worst_condition() > 1e6


def only_pivot(method, pivot):
    """x = 1 / pivot is optimal."""
    if method == "dual":
        return pivotry.Model([1], [[pivot]], row_lower=1)
    return pivotry.Model([-1], [[pivot]], row_upper=1)


@BOTH
@pytest.mark.parametrize("pivot", [1e-8, 1e-10])
def test_a_poor_pivot_is_taken_when_nothing_else_is_left(open_engine, method, pivot):
    parts = open_engine(only_pivot(method, pivot))
    assert parts.run(method) == "optimal"
    assert parts.engine.vertex().x == pytest.approx([1 / pivot])
    assert parts.engine.counters.read()["iterations_by_phase"][f"{method} phase 2"] == 1


@pytest.mark.parametrize(("method", "verdict"), [("dual", "infeasible"), ("primal", "unbounded")])
def test_without_leniency_the_verdict_is_false(open_engine, set_tolerances, method, verdict):
    set_tolerances(LENIENT_MIN_PIVOT=1e-9)
    assert open_engine(only_pivot(method, 1e-10)).run(method) == verdict


@BOTH
def test_leniency_lasts_for_one_step(open_engine, method):
    parts = open_engine(only_pivot(method, 1e-8))
    strict, seen = parts.min_pivots()[method], []
    parts.run(method, each=lambda *_: seen.append(parts.min_pivots()[method]))
    assert seen == [strict]


@BOTH
def test_the_least_pivot_rises_as_the_factors_age(open_engine, method):
    parts, least = open_engine(packing_model(0, 40, 80), factorize_every=30), []
    parts.run(method, 31, lambda *_: least.append(parts.min_pivots()[method]))
    assert least[:30] == sorted(least[:30])
    assert least[30] == least[0] <= least[29] / 10


@BOTH
def test_pivots_that_disagree_bring_fresh_factors(open_engine, set_tolerances, method):
    class Slips(ForrestTomlin):
        """Gets one entering column wrong by a thousandth."""

        columns = 0

        def ftran(self, b, entering=False):
            self.columns += entering
            return super().ftran(b, entering) * (1.001 if entering and self.columns == 5 else 1)

    def disagreements_and_error():
        parts = open_engine(packing_model(0, 20, 40), updater=Slips)
        errors = []
        parts.run(method, 6, lambda *_: errors.append(abs(parts.x - parts.true_x()).max()))
        return reasons(parts)["pivots_disagree"], max(errors)

    assert disagreements_and_error() == (1, pytest.approx(0, abs=1e-10))
    set_tolerances(UPDATED_GAP=np.inf)
    disagreements, error = disagreements_and_error()
    assert disagreements == 0
    assert error > 1e-6


@pytest.mark.parametrize(
    ("updates", "from_row", "distrusted", "tightened"),
    [
        (0, 1 + 1e-5, False, False),
        (0, 1 + 1e-3, True, True),
        (0, -1, True, True),
        (0, np.nan, True, True),
        (3, 1 + 1e-9, False, False),
        (3, 1 + 1e-5, True, True),
        (15, 1 + 1e-5, True, False),
    ],
)
@pytest.mark.parametrize("size", [1e-6, 1e6])
def test_fresh_factors_may_disagree_more_and_early_trouble_raises_the_threshold(
    open_engine, size, updates, from_row, distrusted, tightened
):
    parts = open_engine(packing_model(0, 40, 80))
    parts.run("dual", updates)
    threshold = parts.threshold
    assert parts.distrust(size, size * from_row) == distrusted
    assert (parts.threshold > threshold) == tightened


@BOTH
def test_a_run_gives_up_after_too_many_setbacks(open_engine, set_tolerances, method):
    set_tolerances(MAX_SETBACKS=3)
    parts = open_engine(packing_model(0, 20, 40))

    def setback(entering, leaving):
        parts.compute()
        parts.distrust(1, 2)
        parts.reprice()

    assert parts.run(method, each=setback) == "numerical_failure"
    assert parts.engine.iterations == 4
    assert parts.run(method) == "optimal"


def drift_to_optimal(parts, method):
    if method == "dual":
        parts.x[:] = np.clip(parts.x, parts.x_lower, parts.x_upper)
    else:
        parts.reduced[:] = 0


def drift_to_a_ray(parts, method):
    """In the empty row, or the empty column."""
    if method == "dual":
        parts.x[parts.basic == parts.basic.max()] = 1e3
    else:
        parts.reduced[0] = -1e3


@BOTH
@pytest.mark.parametrize("fresh", [False, True], ids=["updated factors", "fresh factors"])
@pytest.mark.parametrize("drift", [drift_to_optimal, drift_to_a_ray])
def test_values_that_have_drifted_to_a_verdict_are_not_believed(open_engine, method, drift, fresh):
    block = packing_model(0, 20, 40)
    matrix = scipy.sparse.block_array([[None, block.matrix], [np.zeros((1, 1)), None]])
    costs, bounds = np.append(0, block.costs), np.append(block.row_upper, 0)
    if method == "dual":
        model = pivotry.Model(costs, matrix, row_lower=bounds)
    else:
        model = pivotry.Model(-costs, matrix, row_upper=bounds)
    parts = open_engine(model)

    def each(entering, leaving):
        # Twice, since what was verified after the first drift must not vouch for the second.
        if parts.engine.iterations in (3, 5):
            if fresh:
                parts.compute()
            drift(parts, method)
            parts.reprice()

    assert (parts.run(method, each=each), parts.objective) == pytest.approx(oracle(model))
    assert parts.engine.counters.read()["iterations_by_phase"][f"{method} phase 2"] == (
        parts.engine.iterations
    )
    if not fresh and (method == "dual" or drift is drift_to_a_ray):
        assert reasons(parts)["lost_accuracy"] == 2
