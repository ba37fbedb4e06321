"""The rational simplex method, against a textbook tableau that shares no code with it."""

import math
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse

import pivotry
from pivotry.certificate.exact import check_exactly
from pivotry.exact import simplex, solve
from pivotry.exact.solve import solve_exactly
from public_models import public
from random_models import disguised, medium_model, packing_model, small_model
from rational_oracle import solve_rationally
from stress_models import FAMILIES, stress_model

BASIC, AT_LOWER, AT_UPPER, FREE = pivotry.BasisStatus


def bad_basis(model, seed):
    """Any statuses at all, with any share of them basic."""
    rng = np.random.default_rng(seed)
    share = rng.random()
    rows, columns = (rng.integers(1, 4, size) * (rng.random(size) > share) for size in model.shape)
    return pivotry.Basis(columns, rows)


def proved(model, basis=None, **options):
    proof = solve_exactly(model, basis, **options)
    assert check_exactly(model, proof.status, proof.exact)
    return proof


def assert_agrees_with_the_oracle(model, basis, **options):
    proof = proved(model, basis, **options)
    assert (proof.status, proof.exact.objective) == solve_rationally(model)
    return proof


def test_random_models_from_bad_bases():
    statuses = set()
    for seed in range(300):
        model = small_model(seed)
        if seed % 3 == 0:
            model = disguised(model, seed, spread=3)
        basis = bad_basis(model, seed) if seed % 5 else None
        statuses.add(assert_agrees_with_the_oracle(model, basis).status)
    assert statuses == {"optimal", "infeasible", "unbounded"}


def test_blands_rule_alone_is_right(monkeypatch):
    monkeypatch.setattr(simplex.Chooser, "bland", property(lambda _: True, lambda *_: None), False)
    for seed in range(60):
        model = small_model(seed)
        assert_agrees_with_the_oracle(model, bad_basis(model, seed))


@pytest.mark.parametrize("family", FAMILIES)
def test_ill_conditioned_models(family):
    model = min((stress_model(family, seed) for seed in range(3)), key=lambda model: model.shape)
    assert_agrees_with_the_oracle(model, None)


def test_a_singular_basis_of_a_larger_model_is_repaired():
    model = medium_model(1)
    basis = pivotry.Basis([BASIC] * model.shape[1], [AT_LOWER] * model.shape[0])
    assert proved(model, basis).objective == pytest.approx(pivotry.solve(model).objective)


@pytest.mark.parametrize("dual", [False, True])
def test_a_model_on_which_the_largest_pivots_cycle(dual, monkeypatch):
    """Hall and McKinnon's example, and its dual for the dual method."""
    costs = np.array([-2.3, -2.15, 13.55, 0.4])
    matrix = np.array([[0.4, 0.2, -1.4, -0.2], [-7.8, -1.4, 7.8, 0.4]])
    if dual:
        model = pivotry.Model([0, 0], -matrix.T, row_upper=costs)
    else:
        model = pivotry.Model(costs, matrix, row_upper=0)
    assert_agrees_with_the_oracle(model, None, budget=1e5)
    monkeypatch.setattr(simplex.Chooser, "record", lambda *_: None)
    assert solve_exactly(model, None, budget=1e5) is None


def test_numbers_are_their_shortest_decimals():
    model = pivotry.Model([1, 1], [[1, 1]], 0.3, 0.3, [0.1, 0.2], [0.1, 0.2], constant=1e-30)
    proof = proved(model)
    assert proof.exact.x == (Fraction(1, 10), Fraction(1, 5))
    assert proof.exact.objective == Fraction(3, 10) + Fraction(1, 10**30)
    assert {type(n) for value in proof.exact.x for n in value.as_integer_ratio()} == {int}
    computed = pivotry.Model([1, 1], [[1, 1]], 0.1 + 0.2, 1, [0.1, 0.2], [0.1, 0.2])
    assert proved(computed).status == "infeasible"


@pytest.mark.parametrize("maximize", [False, True])
def test_the_doubles_are_nearest_and_have_the_signs_of_a_result(maximize):
    sign = 1 if maximize else -1
    costs = sign * np.array([3.0, 5.0, 1.0])
    model = pivotry.Model(costs, [[3, 1, 2], [1, 7, 3]], row_upper=[1, 2], maximize=maximize)
    proof, result = proved(model), pivotry.solve(model)
    assert proof.exact.duals == (sign * Fraction(4, 5), sign * Fraction(3, 5))
    assert proof.objective == float(proof.exact.objective)
    assert proof.x.tolist() == list(map(float, proof.exact.x))
    assert proof.duals.tolist() == list(map(float, proof.exact.duals))
    assert proof.duals == pytest.approx(result.duals)
    assert proof.reduced_costs.tolist() == [0, 0, -sign * 2.4]
    assert proof.basis == result.basis
    assert proof.ray is proof.exact.ray is None


def test_rays_have_a_largest_entry_of_one():
    infeasible = proved(pivotry.Model([0], [[3], [7]], [1, -math.inf], [math.inf, 1]))
    assert infeasible.exact.ray == (1, Fraction(-3, 7))
    assert infeasible.x is infeasible.objective is None
    unbounded = proved(pivotry.Model([-1, 0], [[3, -1]], 0, 0))
    assert unbounded.exact.ray == (Fraction(1, 3), 1)
    assert unbounded.ray.tolist() == [1 / 3, 1]


def test_values_beyond_doubles_round_to_infinity_and_zero():
    model = pivotry.Model(
        [0, -1, 0], [[1e-300, 0, 0], [1, -1e-300, 0], [0, 0, 1e300]], 1e-30, 1e-30
    )
    proof = proved(model)
    assert proof.exact.x[2] == Fraction(1, 10**330)
    assert proof.x.tolist() == [1e270, math.inf, 0]
    assert proof.objective == -math.inf


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0)])
def test_empty_models(shape):
    model = pivotry.Model(np.ones(shape[1]), np.zeros(shape), constant=2.5)
    assert proved(model).exact.objective == Fraction(5, 2)


def test_a_variable_may_rest_at_zero_between_far_bounds():
    model = pivotry.Model([1, 0], [[1, 0]], 1, column_lower=[0, -1e12], column_upper=1e12)
    proof = proved(model, pivotry.Basis([BASIC, FREE], [AT_LOWER]))
    assert (proof.exact.x, proof.pivots) == ((1, 0), 0)


def test_a_basis_of_another_shape_is_refused():
    with pytest.raises(pivotry.ModelError, match="shape"):
        solve_exactly(pivotry.Model([1], [[1]]), pivotry.Basis([BASIC], []))


@pytest.mark.parametrize("method", ["dual", "primal"])
def test_a_floating_point_answer_needs_no_pivots(method):
    """For that, a verdict with a ray needs the ray."""
    unaided = 0
    for seed in range(80):
        model = small_model(seed)
        result = pivotry.solve(model, method=method, presolve=False)
        hint = {"farkas" if result.status == "infeasible" else "ray": result.ray}
        assert proved(model, result.basis, **hint).pivots == 0
        unaided += proved(model, result.basis).pivots
    assert unaided > 0


def test_a_wrong_ray_does_no_harm():
    for seed in range(60):
        model = small_model(seed)
        rng = np.random.default_rng(seed)
        farkas, ray = (rng.choice([0, 1, -1, 1e308, math.nan], size) for size in model.shape)
        assert_agrees_with_the_oracle(model, bad_basis(model, seed), farkas=farkas, ray=ray)


def test_many_blocks_do_not_share_one_denominator():
    """If they did, the effort would grow with the square of their number."""

    def effort(count):
        blocks = np.random.default_rng(0).random((count, 9, 9))
        matrix = scipy.sparse.block_diag(list(blocks))
        model = pivotry.Model(np.zeros(9 * count), matrix, 1, 1, -math.inf)
        return proved(model, pivotry.Basis([BASIC] * 9 * count, [AT_LOWER] * 9 * count)).effort

    assert effort(120) < 4 * effort(40)


def test_the_budget_is_in_units_of_effort():
    model = packing_model(0, 15, 20)
    needed = proved(model).effort
    assert proved(model, budget=needed).effort == needed
    assert solve_exactly(model, None, budget=0.99 * needed) is None


def test_a_hopeless_budget_converts_nothing(monkeypatch):
    monkeypatch.setattr(solve, "Program", None)
    assert solve_exactly(packing_model(0, 15, 20), None, budget=50) is None


def test_poll_sees_the_pivots_and_may_stop_the_solve():
    model, seen = packing_model(0, 30, 40), []

    def poll(pivots):
        seen.append(pivots)
        if pivots >= 10:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve_exactly(model, None, poll=poll)
    assert seen == sorted(seen)
    assert seen[0] == 0


@pytest.mark.parametrize("case", public("netlib", names=["afiro", "bandm", "scfxm1", "stair"]))
def test_netlib_objectives_round_to_the_published_ones(case):
    model = pivotry.read(case.path)
    assert proved(model, pivotry.solve(model).basis).objective == case.objective
