"""The reductions together."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import attrs
import numpy as np
import pytest
from numpy import inf
from scipy import sparse

import pivotry
from pivotry.model.problem import Problem
from pivotry.presolve.presolve import ALL, presolve
from presolve_oracle import (
    assert_optimal,
    assert_valid_basis,
    make_problem,
    objective,
    random_problem,
    solve,
)
from public_models import public


@pytest.mark.parametrize("spread", [0, 4])
@pytest.mark.parametrize("share_of_rules", [1, 0.4])
def test_random_optima_are_restored(spread, share_of_rules):
    used = Counter()
    for seed in range(400):
        problem, optimum = random_problem(seed, spread)
        rng = np.random.default_rng(seed)
        rules = [rule for rule in ALL if rng.random() < share_of_rules]
        if reduction := presolve(problem, rules):
            used.update(reduction.counts)
            vertex = solve(reduction.problem)
            restored = reduction.postsolve(vertex)
            assert_optimal(problem, restored, tolerance=1e-7 if spread else 1e-9)
            assert objective(problem, restored) == pytest.approx(optimum, abs=1e-6)
            assert objective(reduction.problem, vertex) == pytest.approx(optimum, abs=1e-6)
    assert set(used) >= set(ALL) - {"dependent equations", "bound strengthening", "dualization"}


@pytest.mark.parametrize("spread", [0, 4])
def test_random_tight_doubletons_are_restored(spread):
    removed = 0
    for seed in range(600):
        problem, optimum = random_problem(seed, spread)
        if reduction := presolve(problem, ["tight doubletons"]):
            removed += reduction.counts["tight doubletons"] // 2
            restored = reduction.postsolve(solve(reduction.problem))
            assert_optimal(problem, restored, tolerance=1e-7 if spread else 1e-9)
            assert objective(problem, restored) == pytest.approx(optimum, abs=1e-6)
    assert removed > 100


@pytest.mark.parametrize("iterations", [0, 1, 3])
def test_any_basis_is_restored_to_a_basis(iterations):
    for seed in range(300):
        problem, _ = random_problem(seed)
        rng = np.random.default_rng(seed)
        if reduction := presolve(problem, [rule for rule in ALL if rng.random() < 0.5]):
            vertex = solve(reduction.problem, simplex_iteration_limit=iterations)
            assert_valid_basis(problem, reduction.postsolve(vertex))


def test_fixed_variables_may_come_at_either_side():
    for seed in range(300):
        problem, _ = random_problem(seed)
        if reduction := presolve(
            problem, ["singleton rows", "doubleton equations", "parallel rows"]
        ):
            reduced, vertex = reduction.problem, solve(reduction.problem)
            for status, is_fixed in (
                (vertex.row_status, reduced.row_lower == reduced.row_upper),
                (vertex.column_status, reduced.column_lower == reduced.column_upper),
            ):
                status[is_fixed] = np.choose(status[is_fixed], [0, 2, 1])
            assert_optimal(problem, reduction.postsolve(vertex))


def test_verdicts_agree_with_no_presolve():
    seen = Counter()
    for seed in range(400):
        problem, _ = random_problem(seed)
        rng = np.random.default_rng(seed)
        costs, shift = (
            rng.integers(-2, 3, size) * (rng.random(size) < 0.1)
            for size in problem.matrix.shape[::-1]
        )
        model = pivotry.Model(
            problem.costs + costs,
            problem.matrix,
            problem.row_lower + shift,
            problem.row_upper + shift,
            problem.column_lower,
            problem.column_upper,
        )
        result, plain = pivotry.solve(model), pivotry.solve(model, presolve=False)
        assert result.status == plain.status
        seen[result.status] += 1
        if result.status == "optimal":
            assert result.objective == pytest.approx(plain.objective, abs=1e-8)
            assert "iterations_before_postsolve" not in result.stats
    assert set(seen) == {"optimal", "infeasible", "unbounded"}


NETLIB = """afiro agg2 bandm beaconfd bnl1 boeing1 bore3d brandy capri cycle czprob degen2 e226
    etamacro fffff800 finnis fit1p forplan ganges gfrd-pnc greenbea lotfi maros modszk1 pilot4
    recipe sc205 scagr25 scorpion scrs8 seba shell ship04s sierra stair stocfor2 tuff vtpbase"""


@pytest.mark.parametrize("case", public("netlib", names=NETLIB.split()))
def test_netlib_optima_are_restored(case):
    problem = Problem.from_model(pivotry.read(case.path))
    reduction = presolve(problem)
    restored = reduction.postsolve(solve(reduction.problem))
    assert_optimal(problem, restored, tolerance=1e-6)
    assert objective(problem, restored) == pytest.approx(case.objective, abs=case.tolerance)


@pytest.mark.parametrize(
    ("costs", "row", "column"),
    [
        ([1, 1], (9, inf), (0, 4)),
        ([-1, 1], (0, inf), (0, inf)),
        ([1, 1], (0, 9), (2, 1)),
        ([1, 1], (2, 1), (0, 4)),
        ([1, 1], (0, 9), (inf, inf)),
        ([1, 1], (-inf, -inf), (0, 4)),
    ],
)
def test_no_verdict_is_given(costs, row, column):
    assert presolve(make_problem([[1, 1], [0, 0]], costs, [row, (0, 0)], [column] * 2)) is None


def test_overflow_is_not_passed_on():
    matrix = [[1e-200, 1e-200, 0], [1e200, 1, 1]]
    problem = make_problem(matrix, [1, 1, 1], [(0, 0), (1, 2)], [(-1, 1)] * 3)
    assert presolve(problem, ["doubleton equations"]) is None


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0)])
def test_problems_without_entries(shape):
    m, n = shape
    problem = make_problem(np.zeros(shape), [1] * n, [(-1, 1)] * m, [(2, 3)] * n)
    reduction = presolve(problem)
    if m + n == 0:
        assert reduction is None
    else:
        assert reduction.problem.matrix.shape == (0, 0)
        assert reduction.problem.constant == 2 * n


def chain(n):
    """Equal columns, tied in a chain or to the first, and a row that holds them all."""
    links = sparse.eye_array(n - 1, n, k=1) - sparse.coo_array(
        (np.ones(n - 1), (np.arange(n - 1), np.arange(n - 1) * (np.arange(n - 1) % 2))), (n - 1, n)
    )
    columns = np.column_stack([np.arange(n) / n, np.full(n, 9)])
    rows = [(0, 0)] * (n - 1) + [(2 * n, inf)]
    return make_problem(sparse.vstack([links, np.ones((1, n))]), np.ones(n), rows, columns)


def test_dense_lines_fit_in_the_effort_limit():
    reduced = presolve(chain(100_000)).problem
    assert reduced.matrix.shape == (0, 0)
    assert reduced.constant == pytest.approx(200_000)


def test_a_stop_returns_what_is_done():
    problem = chain(200_000)
    stopped = presolve(problem, should_stop=lambda: True)
    assert 0 < stopped.problem.matrix.shape[0] < problem.matrix.shape[0]
    rest = presolve(stopped.problem)
    restored = stopped.postsolve(rest.postsolve(solve(rest.problem)))
    assert restored.x == pytest.approx(np.full(200_000, 2.0))
    assert np.count_nonzero(restored.column_status == 0) == 200_000


def test_an_error_in_should_stop_comes_through():
    with pytest.raises(ZeroDivisionError):
        presolve(chain(200_000), should_stop=lambda: 1 / 0)


def test_threads_agree():
    problem, _ = random_problem(3)
    with ThreadPoolExecutor(4) as pool:
        first, *others = pool.map(lambda _: presolve(problem, ALL[::2]).problem, range(40))
    for other in others:
        assert other.matrix == first.matrix
        assert np.array_equal(other.costs, first.costs)


def test_a_vertex_of_another_shape_is_refused():
    reduction = presolve(random_problem(3)[0])
    vertex = attrs.evolve(solve(reduction.problem), x=np.zeros(99))
    with pytest.raises(ValueError, match="shape"):
        reduction.postsolve(vertex)
