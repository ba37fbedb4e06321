"""Pricing rules and ratio tests as their users meet them: in whole solves, and written in Python.

V. Klee and G. J. Minty, "How good is the simplex algorithm?", in Inequalities III, 1972, 159-175.
E. M. L. Beale, "Cycling in the dual simplex algorithm", Naval Research Logistics Quarterly 2
(1955), 269-275.
"""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pivotry
from built_ins import names
from random_models import disguised, medium_model, oracle

METHODS = pytest.mark.parametrize("method", ["dual", "primal"])
TEXTBOOK = {
    "ratio_test": "textbook",
    "scaler": "none",
    "start": "slack",
    "perturb": False,
    "presolve": False,
}


def posed_for(method, profits, matrix, limits):
    """A packing problem, or its dual, on which the dual method makes the same pivots."""
    if method == "primal":
        return pivotry.Model(profits, matrix, row_upper=limits, maximize=True)
    return pivotry.Model(limits, np.transpose(matrix), row_lower=profits)


def klee_minty(method, n):
    i, j = np.indices((n, n))
    matrix = np.where(j < i, 2.0 ** (i - j + 1), i == j)
    return posed_for(method, 2.0 ** np.arange(n)[::-1], matrix, 5.0 ** np.arange(1, n + 1))


@METHODS
@pytest.mark.parametrize("n", [2, 3, 6, 10])
def test_dantzig_visits_every_corner_of_the_klee_minty_cube(method, n):
    result = pivotry.solve(klee_minty(method, n), method=method, pricing="dantzig", **TEXTBOOK)
    assert (result.iterations, result.objective) == (2**n - 1, pytest.approx(5.0**n))
    assert not result.warnings


CYCLES = {
    "Beale": ([0.75, -20, 0.5, -6], [[0.25, -8, -1, 9], [0.5, -12, -0.5, 3], [0, 0, 1, 0]]),
    "Chvatal": ([10, -57, -9, -24], [[0.5, -5.5, -2.5, 9], [0.5, -1.5, -0.5, 1], [1, 0, 0, 0]]),
}


@METHODS
@pytest.mark.parametrize("cycle", CYCLES.values(), ids=CYCLES)
def test_bland_ends_where_dantzig_cycles_until_the_engine_steps_in(method, cycle):
    model, results, pivots = posed_for(method, *cycle, [0, 0, 1]), {}, []
    for name in ("dantzig", "bland"):
        results[name] = pivotry.solve(
            model,
            method=method,
            pricing=name,
            callback=lambda it: pivots.append((it.entering, it.leaving)),
            **TEXTBOOK,
        )
        assert (results[name].status, results[name].objective) == pytest.approx(oracle(model))
    assert pivots[:48] == 8 * pivots[:6]
    assert "the engine stepped in" in results["dantzig"].warnings[0]
    assert results["bland"].iterations < 10
    assert not results["bland"].warnings


def solve(method, **keys):
    """The model is disguised, so that it has no ties."""
    model = disguised(medium_model(3), 0, spread=0.3)
    result = pivotry.solve(model, method=method, presolve=False, **keys)
    assert (result.status, result.objective) == pytest.approx(oracle(model))
    return result


@METHODS
@pytest.mark.parametrize("ratio_test", names("ratio_test"))
@pytest.mark.parametrize("pricing", names("pricing"))
def test_the_built_ins_need_no_help(method, pricing, ratio_test):
    result = solve(method, pricing=pricing, ratio_test=ratio_test)
    assert not result.warnings
    assert result.stats["pricing_calls"] >= sum(result.stats["iterations_by_phase"].values()) > 0
    assert result.stats["ratio_test_calls"] > 0
    if method == "dual":
        assert (result.stats["bound_flips"] > 0) == (ratio_test == "bound-flipping")


class Largest(pivotry.Pricing):
    def choose(self, candidates):
        return candidates.infeasibilities.argmax()


class Nearest(pivotry.RatioTest):
    def choose(self, breakpoints):
        return np.lexsort((breakpoints.variables, breakpoints.ratios.round(11)))[0]


@METHODS
def test_rules_in_python_make_the_pivots_of_their_compiled_twins(method):
    def pivots(**keys):
        made = []
        solve(method, callback=lambda it: made.append((it.entering, it.leaving)), **keys)
        return made

    twins = pivots(pricing="dantzig", ratio_test="textbook")
    assert pivots(pricing=Largest, ratio_test=Nearest) == twins != pivots()


@METHODS
def test_what_a_rule_sees_agrees_with_the_dense_tableau(method):
    seen = []

    class Auditor(pivotry.Pricing):
        def update(self, c):
            matrix = c.matrix.toarray()
            basis = matrix[:, c.basic]
            tableau, b = np.linalg.solve(basis, matrix), np.arange(len(basis), dtype=float)
            assert (c.method, c.leaving) == (method, c.basic[c.position])
            assert c.pivot == pytest.approx(tableau[c.position, c.entering])
            assert_allclose(c.pivot_column, tableau[:, c.entering], atol=1e-8)
            assert_allclose(c.column(5), tableau[:, 5], atol=1e-8)
            assert_allclose(c.row(2), tableau[2], atol=1e-8)
            movable = (c.ranges > 0) & ~np.isin(np.arange(len(c.ranges)), c.basic)
            assert_allclose(c.pivot_row[movable], tableau[c.position, movable], atol=1e-8)
            assert_allclose(basis @ c.solve(b), b, atol=1e-7)
            assert_allclose(c.solve(b, "T") @ basis, b, atol=1e-7)
            seen.append(c.entering)
            return 1.0 + c.variables

        def choose(self, c):
            if seen and c.position >= 0:
                assert c.basic[c.position] in (c.entering, c.leaving)
            assert_allclose(c.merits, c.infeasibilities**2 / c.weights)
            assert c.merits[c.best] == c.merits.max() > 0
            for array in (c.weights, c.merits, c.reduced_costs, c.basic, c.pivot_row):
                assert not array.flags.writeable
            return c.best

    solve(method, pricing=Auditor, refactor={"name": "fixed-count", "limit": 7})
    assert len(seen) > 30


@METHODS
def test_a_rule_for_the_other_method_leaves_this_one_to_the_default(method):
    other = ("primal",) if method == "dual" else ("dual",)
    pricing = type("OneSided", (Largest,), {"methods": other})
    ratio_test = type("OneSided", (Nearest,), {"methods": other})
    phase = f"{method} phase 2"
    ours, default = solve(method, pricing=pricing, ratio_test=ratio_test), solve(method)
    assert ours.stats["iterations_by_phase"][phase] == default.stats["iterations_by_phase"][phase]


@METHODS
@pytest.mark.parametrize("answer", [lambda c: None, lambda c: c.infeasibilities.argmin()])
def test_no_pricing_rule_can_declare_a_basis_optimal(method, answer):
    result = solve(method, pricing=type("Lazy", (Largest,), {"choose": staticmethod(answer)}))
    assert result.stats["interventions"]["pricing"] > 0
    assert "Lazy" in result.warnings[0]
    assert "the engine stepped in" in result.warnings[0]


@METHODS
@pytest.mark.parametrize("weight", [0.0, np.inf])
def test_no_weight_can_hide_a_candidate(method, weight):
    class Extreme(pivotry.Pricing):
        def update(self, candidates):
            return np.full(candidates.size, weight)

    assert not solve(method, pricing=Extreme).warnings


@METHODS
@pytest.mark.parametrize("answer", [lambda b: None, lambda b: b.ratios.argmax()])
def test_a_step_that_goes_too_far_is_cut_short(method, answer):
    result = solve(method, ratio_test=type("Rash", (Nearest,), {"choose": staticmethod(answer)}))
    assert result.stats["interventions"]["ratio_test"] > 0
    assert "Rash" in result.warnings[0]


def test_a_rule_that_gets_nowhere_is_replaced():
    result = pivotry.solve(klee_minty("primal", 16), method="primal", pricing="dantzig", **TEXTBOOK)
    assert result.objective == pytest.approx(5.0**16)
    assert result.iterations < 2**16 - 1
    assert "the engine stepped in with the defaults" in result.warnings[0]


def fail(self, data):
    raise ZeroDivisionError("oops")


@METHODS
@pytest.mark.parametrize(
    ("base", "name", "body", "message"),
    [
        (Largest, "choose", fail, "oops"),
        (Largest, "start", fail, "oops"),
        (Largest, "update", fail, "oops"),
        (Largest, "choose", lambda self, c: 1.5, "not an index"),
        (Largest, "choose", lambda self, c: c.size, "to choose from"),
        (Largest, "update", lambda self, c: [1.0], "shape"),
        (Largest, "update", lambda self, c: "heavy", "no weights"),
        (Largest, "start", lambda self, c: -c.weights, "the weight -1"),
        (Largest, "update", lambda self, c: np.nan * c.weights, "the weight nan"),
        (Nearest, "choose", fail, "oops"),
        (Nearest, "choose", lambda self, b: -2, "to choose from"),
        (pivotry.RatioTest, "unused", None, "must define choose"),
    ],
)
def test_a_fault_names_its_rule(method, base, name, body, message):
    with pytest.raises(pivotry.PluginError, match=message) as caught:
        solve(method, **{base.kind: type("Broken", (base,), {name: body})})
    assert "Broken" in str(caught.value)


def test_candidates_that_a_rule_has_kept_can_be_read_but_not_solved_with():
    kept = []

    class Keeper(pivotry.Pricing):
        def start(self, candidates):
            kept.append(candidates)

    solve("dual", pricing=Keeper)
    assert (kept[0].weights == 1).all()
    with pytest.raises(RuntimeError, match="only while"):
        kept[0].column(0)
