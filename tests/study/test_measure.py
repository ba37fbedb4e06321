import numpy as np
import pytest

import pivotry
from pivotry.study.measuring import trace
from pivotry.study.measuring.measure import measure_replay, measure_solve, replay, same_pivots
from pivotry.study.measuring.trace import Recording, Tracer, record
from study_helpers import random_model

MODEL = random_model(0, 60, 100)


def config(**keys):
    return pivotry.Config(**{"presolve": False, "time_limit": 60} | keys)


def unguarded(seconds):
    pass


@pytest.mark.parametrize(
    "keys", [{}, {"method": "primal"}, {"preset": "paper"}, {"updater": "bartels-golub"}]
)
def test_tracing_changes_no_pivot(keys):
    class Listening(Tracer):
        def see(self, run, entering, leaving):
            super().see(run, entering, leaving)
            watched.append((entering, leaving))

    watched, plain = [], []
    result = Listening(1).solve(MODEL, config(**keys))
    pivotry.solve(MODEL, config(**keys), callback=lambda i: plain.append((i.entering, i.leaving)))
    assert watched == plain
    assert len(plain) > 50
    assert same_pivots(result, pivotry.solve(MODEL, config(**keys)))
    assert not same_pivots(result, pivotry.solve(MODEL, config(refactor="primal-residual")))


def test_a_trace_follows_the_presolved_solve_and_marks_its_factorizations():
    keys = config(presolve=True, refactor={"name": "fixed-count", "limit": 10})
    result = pivotry.solve(MODEL, keys)
    row = measure_solve(MODEL, keys, True, unguarded)
    assert "presolve" in result.stats
    assert len(row["trace"]["fill"][0]) == row["iterations"] == result.iterations
    assert row["trace"]["factorized"][:3] == [0, 10, 20]
    assert 0 < row["residual_scaled"] < 1e-9


def test_the_two_residuals_differ_by_the_units_of_the_rows():
    m = MODEL
    large = pivotry.Model(m.costs, m.matrix * 2**20, m.row_lower * 2**20, m.row_upper * 2**20, 0, 5)
    small, big = (measure_solve(one, config(scaler="max"), True, unguarded) for one in (m, large))
    assert big["residual_scaled"] == small["residual_scaled"]
    assert big["residual_original"] == pytest.approx(2**20 * small["residual_original"])


def test_a_long_curve_keeps_its_peaks():
    values = [1] * 5000
    values[1234], values[4321] = 9, 0
    places, kept = trace._outline(list(range(5000)), values)
    assert len(kept) <= trace.POINTS
    assert {(1234, 9), (4321, 0)} <= set(zip(places, kept, strict=True))


@pytest.mark.parametrize("method", ["dual", "primal"])
def test_a_recording_leads_to_the_final_basis(method):
    result, recording = record(MODEL, config(method=method))
    basis, entering, leaving = recording.stretches[-1]
    basic = set(basis.tolist())
    for enters, leaves in zip(entering, leaving, strict=True):
        basic.remove(leaves)
        basic.add(enters)
    statuses = np.concatenate([result.basis.columns, result.basis.rows])
    assert basic == set(np.flatnonzero(statuses == pivotry.BasisStatus.BASIC))


def test_a_basis_that_changes_unseen_begins_a_new_stretch():
    class Forgetful(trace._Recorder):
        def see(self, run, entering, leaving):
            if run.iterations != 10:
                super().see(run, entering, leaving)

    keys = config(method="dual", refactor={"name": "fixed-count", "limit": 10})
    recorder = Forgetful()
    result = recorder.solve(MODEL, keys)
    problem, stretches = recorder.engines[0]
    assert [len(entering) for _, entering, _ in stretches] == [9, result.iterations - 10]
    arrays = [tuple(np.array(part, np.int32) for part in stretch) for stretch in stretches]
    assert replay(Recording(problem, arrays), keys)["updates"] == result.iterations - 1


@pytest.mark.parametrize(
    "keys",
    [
        {"updater": "reid"},
        {"updater": "bartels-golub"},
        {"pivot_search": "naive"},
        {"refactor": "dual-residual"},
    ],
)
def test_every_variant_gets_the_same_changes_and_solves_them(keys):
    _, recording = record(MODEL, config())
    row = measure_replay(MODEL, config(**keys), config(), unguarded)
    assert (row["status"], row["recording"]) == ("replayed", recording.digest)
    assert row["updates"] == row["iterations"] == recording.changes
    assert 0 < row["solve_error"] < 1e-9


def test_a_replayed_policy_decides_the_factorizations():
    keys = config(refactor={"name": "fixed-count", "limit": 7})
    row = measure_replay(MODEL, keys, config(), unguarded)
    assert row["trace"]["factorized"] == list(range(0, row["iterations"], 7))


def test_a_replay_catches_an_error_that_spares_the_pivot():
    class Sloppy(pivotry.Config(updater="forrest-tomlin").updater.cls):
        """Errs on one change only, between the engine's own audits."""

        changes = 0

        def update(self, position, column):
            self.changes += 1
            return super().update(position, column)

        def btran(self, b, leaving=-1):
            self.leaving = leaving
            return super().btran(b, leaving)

        def ftran(self, b, entering=False):
            x = super().ftran(b, entering)
            if entering and self.changes == 13:
                x[self.leaving - 1] += 1e-2
            return x

    row = measure_replay(MODEL, config(updater=Sloppy), config(), unguarded)
    assert (row["status"], row["ok"]) == ("wrong", False)


def test_a_model_that_needs_no_pivot_replays():
    model = pivotry.Model([1.0], [[1.0]], 0, 1)
    row = measure_replay(model, config(updater="reid"), config(), unguarded)
    assert (row["ok"], row["iterations"]) == (True, 0)


def test_the_mean_over_all_iterations_tells_policies_apart_where_fresh_factors_do_not():
    rows = [
        measure_solve(MODEL, config(refactor={"name": "fixed-count", "limit": n}), True, unguarded)
        for n in (2, 60)
    ]
    for row in rows:
        # The trace has the size after each iteration, and the counter the size that it met.
        traced = np.mean(row["trace"]["fill"][1])
        assert row["mean_iteration_nonzeros"] == pytest.approx(traced, rel=0.1)
    often, seldom = (row["mean_iteration_nonzeros"] / row["mean_factor_nonzeros"] for row in rows)
    assert often < 1.1 < 1.5 < seldom


def test_counted_work_includes_pricing_the_ratio_test_and_the_start():
    class Costly(pivotry.Start):
        def find(self, model):
            return None

        def figures(self):
            return {"work": 1e9, "other": 5}

    plain, costly = (
        measure_solve(MODEL, config(start=start), False, unguarded)
        for start in ("slack", [Costly, "slack"])
    )
    parts = [plain[key] for key in plain if key.endswith("_work")]
    assert plain["work"] == pytest.approx(sum(parts))
    assert min(plain["pricing_work"], plain["ratio_test_work"]) >= plain["iterations"]
    assert costly["work"] - plain["work"] == pytest.approx(1e9)
    assert measure_solve(MODEL, config(method="primal"), False, unguarded)["own_work"] > 0


def test_a_rule_pays_for_the_solves_with_which_it_starts():
    class Curious(pivotry.Pricing):
        solves = pivotry.Option(0)

        def start(self, candidates):
            for _ in range(self.solves):
                candidates.column(0)

    none, some = (
        measure_solve(MODEL, config(pricing=Curious(solves=n)), False, unguarded) for n in (0, 9)
    )
    assert none["solve_work"] == pytest.approx(some["solve_work"])
    assert none["pricing_work"] < some["pricing_work"]
