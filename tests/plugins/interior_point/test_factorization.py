"""The ordering, the symbolic count and the factors, against dense versions."""

import numpy as np
import pytest
from scipy import sparse

from interior_models import as_sparse, grid_incidence, no_poll
from pivotry_plugins.starts.interior_point.graph import reduced_graph
from pivotry_plugins.starts.interior_point.ldl import Factor
from pivotry_plugins.starts.interior_point.minimum_fill import minimum_fill
from pivotry_plugins.starts.interior_point.newton import NewtonSystem
from pivotry_plugins.starts.interior_point.plan import Planner, draw_up
from pivotry_plugins.starts.interior_point.supernodes import panels_of
from pivotry_plugins.starts.interior_point.tree import elimination_tree


def random_case(seed, most=60):
    """A matrix and the columns to keep apart: none, some or all."""
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(1, most), rng.integers(1, 2 * most)
    pattern = rng.random((rows, columns)) < rng.uniform(1, 5) / rows
    return pattern * rng.uniform(-1, 1, pattern.shape), rng.random(columns) < [0, 0.2, 1][seed % 3]


def dense_pattern(matrix, apart):
    eliminated, kept = matrix[:, ~apart] != 0, matrix[:, apart] != 0
    corner = np.zeros((kept.shape[1],) * 2, bool)
    pattern = np.block([[eliminated @ eliminated.T, kept], [kept.T, corner]])
    return pattern & ~np.eye(len(pattern), dtype=bool)


def filled(pattern, order):
    """The factor's pattern, by playing the elimination game."""
    pattern = pattern[np.ix_(order, order)] | np.eye(len(order), dtype=bool)
    for k in range(len(order)):
        below = k + np.flatnonzero(pattern[k:, k])
        pattern[np.ix_(below, below)] = True
    return np.tril(pattern)


def exact_minimum_degree(pattern):
    pattern, left, order = pattern.copy(), np.ones(len(pattern), bool), []
    while left.any():
        node = np.where(left, pattern[:, left].sum(axis=1) - pattern.diagonal(), np.inf).argmin()
        pattern[np.ix_(pattern[node], pattern[node])] = True
        left[node] = False
        order.append(node)
    return order


def plan_of(matrix, apart=None):
    apart = np.zeros(matrix.shape[1], bool) if apart is None else apart
    return draw_up(as_sparse(matrix), apart, np.inf, no_poll)


@pytest.mark.parametrize("seed", range(60))
def test_the_symbolic_steps_agree_with_the_elimination_game(seed):
    matrix, apart = random_case(seed)
    pattern, plan = dense_pattern(matrix, apart), plan_of(matrix, apart)
    listed = np.split(plan.graph.neighbours, plan.graph.start[1:-1])
    assert list(map(sorted, listed)) == [np.flatnonzero(row).tolist() for row in pattern]
    assert sorted(plan.tree.order) == list(range(len(pattern)))

    factor = filled(pattern, plan.tree.order)
    assert plan.tree.counts.tolist() == factor.sum(axis=0).tolist()
    below = [np.flatnonzero(column)[1:] for column in factor.T]
    assert plan.tree.parent.tolist() == [rows[0] if len(rows) else -1 for rows in below]
    first, heights, top, rows = panels_of(plan.graph, plan.tree, plan.supernodes)
    for s, height in enumerate(heights):
        needed = np.flatnonzero(factor[:, first[s] : first[s + 1]].any(axis=1))
        assert rows[top[s] : top[s] + height].tolist() == needed.tolist()


@pytest.mark.parametrize("seed", range(10))
def test_the_tree_keeps_the_fill_of_any_order(seed):
    matrix, apart = random_case(seed)
    pattern = dense_pattern(matrix, apart)
    order = np.random.default_rng(seed).permutation(len(pattern)).astype(np.int32)
    tree = elimination_tree(reduced_graph(as_sparse(matrix), apart, no_poll), order)
    assert tree.counts.sum() == filled(pattern, order).sum() == filled(pattern, tree.order).sum()


def test_a_tree_is_ordered_without_fill():
    rng = np.random.default_rng(0)
    matrix, names = np.zeros((150, 149)), rng.permutation(150)
    for edge in range(149):
        matrix[names[[edge + 1, rng.integers(edge + 1)]], edge] = 1.0
    assert plan_of(matrix).nonzeros == 150 + 149


def test_the_ordering_fills_less_than_exact_minimum_degree():
    matrix = grid_incidence(7, 7, 7).toarray()
    pattern = dense_pattern(matrix, np.zeros(matrix.shape[1], bool))
    assert plan_of(matrix).nonzeros < filled(pattern, exact_minimum_degree(pattern)).sum()


def test_a_long_ordering_polls_and_stops_at_too_many_entries():
    matrix = as_sparse(grid_incidence(40, 40, 40))
    graph = reduced_graph(matrix, np.zeros(matrix.columns, bool), no_poll)
    whole, cut_short = [], []
    assert minimum_fill(graph, np.inf, lambda: whole.append(0)) is not None
    assert minimum_fill(graph, 1000, lambda: cut_short.append(0)) is None
    assert len(whole) > len(cut_short) > 0


def best_plan(matrix):
    planner = Planner(as_sparse(matrix), np.inf)
    while planner.next_price() < np.inf:
        planner.draw_up_next(no_poll)
    return planner.best


def test_dense_columns_are_kept_apart():
    plan = best_plan(sparse.hstack([grid_incidence(30, 30), np.ones((900, 2))]))
    assert np.flatnonzero(plan.apart).tolist() == [len(plan.apart) - 2, len(plan.apart) - 1]
    assert plan.nonzeros < 20 * 900


def test_a_tall_matrix_of_short_columns_gets_the_augmented_system():
    tall = sparse.random(3000, 200, density=0.009, random_state=0)
    plan = best_plan(sparse.hstack([tall, sparse.eye(3000)]))
    assert plan.apart[:200].all()
    assert plan.nonzeros < plan_of(tall).nonzeros / 3


def solved(matrix, apart, curvature, primal, slack=np.inf, poll=no_poll, nearby=False):
    """The system, and the largest residual that its solution leaves."""
    system = NewtonSystem(as_sparse(matrix), plan_of(matrix, apart), poll)
    system.factorize(curvature, 1.0)
    dual = np.cos(np.arange(len(curvature)))
    dx, dy = np.empty(len(dual)), np.empty(len(primal))
    system.solve(dual, primal, dx, dy)
    system.refine(dual, primal, dx, dy, (slack, slack))
    sides = matrix @ dx + (system.regularization * dy if nearby else 0.0)
    residuals = np.append(dy @ matrix - curvature * dx - dual, sides - primal)
    return system, np.abs(residuals).max()


@pytest.mark.parametrize(
    ("seed", "most"), [(s, 60) for s in range(30)] + [(s, 900) for s in range(6)]
)
def test_the_factors_solve_the_regularized_system_without_refinement(seed, most):
    matrix, apart = random_case(seed, most)
    rows, rng = len(matrix), np.random.default_rng(seed)
    matrix, apart = np.hstack([matrix, np.eye(rows)]), np.append(apart, np.zeros(rows, bool))
    system, residual = solved(
        matrix, apart, rng.uniform(0.5, 2, len(apart)), rng.normal(size=rows), nearby=True
    )
    assert (system.solves, system.factor.replaced) == (1, 0)
    assert residual < 1e-10


def test_a_wide_supernode_is_cut_into_panels_and_polls_between_them():
    rng, polls = np.random.default_rng(0), []
    matrix = sparse.hstack([sparse.random(1200, 3000, 0.01, random_state=0), sparse.eye(1200)])
    _, residual = solved(
        matrix, None, np.ones(4200), rng.normal(size=1200), poll=lambda: polls.append(0)
    )
    assert residual < 1e-10
    assert len(polls) > 3


@pytest.mark.parametrize("share_apart", [0.0, 0.3, 1.0])
def test_dependent_rows_are_solved_through(share_apart):
    rng = np.random.default_rng(1)
    matrix = 1e3 * rng.normal(size=(40, 25)) @ rng.normal(size=(25, 80))
    apart = rng.random(80) < share_apart
    assert solved(matrix, apart, np.ones(80), matrix @ rng.normal(size=80), 1e-7)[1] < 1e-6


def test_a_pivot_of_the_wrong_sign_is_replaced():
    pair = np.ones((2, 1))
    plan = plan_of(pair)
    panels = panels_of(plan.graph, plan.tree, plan.supernodes)
    factor = Factor(panels, as_sparse(np.zeros((2, 0))), as_sparse([[0.0, 0.0], [1 + 1e-12, 0.0]]))
    factor.factorize(np.ones(2), np.zeros(0), no_poll)
    vector = np.array([0.0, 1.0])
    factor.solve(vector)
    assert factor.replaced == 1
    assert 0.0 < vector[1] < 1e7


def test_refinement_mends_rows_that_only_a_dense_column_holds():
    rng = np.random.default_rng(2)
    matrix = np.hstack([grid_incidence(6, 6).toarray(), rng.normal(size=(36, 1))])
    apart, primal = np.arange(61) == 60, rng.normal(size=36)
    curvature = np.where(apart, 1e5, 1e-3)
    assert solved(matrix, apart, curvature, primal)[1] > 1e-6
    assert solved(matrix, apart, curvature, primal, 1e-10)[1] < 1e-9
