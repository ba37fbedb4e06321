"""All updates give the same solves. Their row operations tell them apart."""

import numpy as np
import pytest

from sparse_cases import UPDATERS, exchange, loaded, replace, upper_triangle, vector

SWAP = "swap"
# The spike is column 0. Then the multipliers of reid, of bartels-golub up to the spike's last
# nonzero, and of forrest-tomlin.
FIXTURES = {
    "column singleton": ([[0, 0, 1], [1, 2, 0], [1, 0, 3]], [], [1 / 3], [1 / 3]),
    "row singleton": ([[1, 1, 0], [0, 2, 0], [1, 0, 3]], [], [1 / 2], [1 / 2]),
    "singleton spikes": ([[0, 1, 0], [0, 2, 1], [1, 0, 3]], [], [1 / 2, -1 / 6], [1 / 2, -1 / 6]),
    "a real bump": (
        [[1, 0, 1, 1], [1, 2, 0, 0], [0, 0, 2, 0], [3, 0, 0, 1]],
        [1],
        [1 / 2, 1],
        [1 / 2, 1],
    ),
    "short spike": ([[1, 1, 1], [1, 2, 0], [0, 0, 1]], [1 / 2], [1 / 2], [1 / 2, 1]),
    "sparsity asks for a swap": (
        [[1, 1, 0, 0], [1, 2, 1, 1], [0, 0, 1, 0], [0, 0, 0, 1]],
        [2, SWAP],
        [1 / 2],
        [1 / 2, -1 / 2, -1 / 2],
    ),
    "sparsity declines a swap": (
        [[1, 2, 1, 1], [1, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]],
        [2],
        [1 / 2, SWAP],
        [2, 1, 1],
    ),
    "stability forces a swap": (
        [[1, 100, 1, 1], [1, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]],
        [1 / 100, SWAP],
        [1 / 100, SWAP],
        [100, 1, 1],
    ),
    "stability forbids a swap": (
        [[1, 1, 0, 0], [1, 100, 1, 1], [0, 0, 1, 0], [0, 0, 0, 1]],
        [1 / 100],
        [1 / 100],
        [1 / 100, -1 / 100, -1 / 100],
    ),
}
NOISE = 1e-10
each_updater = pytest.mark.parametrize("choice", UPDATERS.values(), ids=UPDATERS)


def after_spike(choice, spiked):
    spiked = np.array(spiked, float)
    upper = spiked.copy()
    upper[:, 0] = np.eye(len(upper))[0]
    updater = loaded(choice, upper)
    assert replace(updater, 0, spiked[:, 0])
    np.testing.assert_allclose(spiked @ updater.ftran(np.ones(len(upper))), 1)
    return updater


def multipliers(updater):
    """With a mark after each operation that reduces another row than the one before it."""
    listed, working = [], 0
    for _, target, multiplier in updater.factors.row_operations():
        listed += [multiplier] if target == working else [multiplier, SWAP]
        working = target
    return listed


@pytest.mark.parametrize("fixture", FIXTURES)
@pytest.mark.parametrize(
    ("name", "cell"), [("reid", 1), ("bartels-golub-short", 2), ("forrest-tomlin", 3)]
)
def test_the_multipliers_of_the_fixtures(fixture, name, cell):
    updater = after_spike(UPDATERS[name], FIXTURES[fixture][0])
    assert multipliers(updater) == pytest.approx(FIXTURES[fixture][cell])


def test_the_papers_bartels_golub_goes_on_past_the_spikes_last_nonzero():
    updater = after_spike("bartels-golub", FIXTURES["short spike"][0])
    assert multipliers(updater) == [1 / 2, 1]
    assert updater.pivot_order() == [(1, 1), (2, 2), (0, 0)]


def test_reid_lets_rows_and_columns_change_partners():
    updater = after_spike("reid", FIXTURES["singleton spikes"][0])
    assert updater.pivot_order() == [(2, 0), (1, 2), (0, 1)]


def test_reids_threshold_decides_between_stability_and_sparsity():
    spiked = FIXTURES["stability forbids a swap"][0]
    assert multipliers(after_spike({"name": "reid", "threshold": 0.01}, spiked)) == [100, SWAP]
    assert multipliers(after_spike({"name": "reid", "threshold": 0.011}, spiked)) == [0.01]


def apply(operations, matrix):
    """In place. Returns how many entries cancelled."""
    cancelled = 0
    for source, target, multiplier in operations:
        row = matrix[target] - multiplier * matrix[source]
        gone = np.abs(row) < NOISE * np.abs(matrix[target])
        matrix[target] = np.where(gone, 0.0, row)
        cancelled += gone.sum()
    return cancelled


def can_be_triangular(matrix):
    """By peeling off column singletons."""
    left = matrix != 0
    while (singletons := np.flatnonzero(left.sum(axis=0) == 1)).size:
        left[left[:, singletons[0]]] = False
    return not left.any()


def shrink(upper, working, spike, bump):
    """Reid's three passes, each by the definition of a singleton."""
    for transposed in (False, True):
        for row, column in list(reversed(bump) if transposed else bump):
            rows, columns = zip((working, spike), *bump, strict=True)
            line = upper[row, columns] if transposed else upper[rows, column]
            if np.count_nonzero(line) == 1:
                bump.remove((row, column))
    while bump and np.count_nonzero(upper[[working, *dict(bump)], spike]) == 1:
        row, column = bump.pop()
        assert upper[row, spike]
        spike = column
    return bump


def dense_update(name, upper, order, spike):
    """The row operations of an update, as the textbook makes them on a dense spiked matrix."""
    first = [column for _, column in order].index(spike)
    last = max(k for k, (row, _) in enumerate(order) if upper[row, spike])
    working = order[first][0]
    bump = order[first + 1 : None if name == "bartels-golub" else last + 1]
    operations = []
    for row, column in shrink(upper, working, spike, bump) if name == "reid" else bump:
        d, w = abs(upper[row, column]), abs(upper[working, column])
        if w:
            shorter = np.count_nonzero(upper[working]) < np.count_nonzero(upper[row])
            if (d < 0.1 * w or (w >= 0.1 * d and shorter)) if name == "reid" else w > d:
                row, working = working, row
            operations.append((row, working, upper[working, column] / upper[row, column]))
            apply(operations[-1:], upper)
    return operations


def random_updates(name, runs=60, size=14):
    """Yield the updater after each update, with what it started from and the operations it made.

    A run ends at the first cancellation, after which it is a matter of rounding what is zero.
    """
    for seed in range(runs):
        rng = np.random.default_rng(seed)
        upper = upper_triangle(rng, size, 0.7 + seed % 3).toarray()
        updater = loaded(UPDATERS[name], upper)
        for _ in range(12):
            order, earlier = updater.pivot_order(), updater.row_operations()
            position, column = exchange(rng, updater, size, rng.integers(1, 4))
            assert replace(updater, position, column)
            operations = updater.row_operations()[len(earlier) :]
            cancelled = apply(earlier, column)
            upper[:, position] = column
            spiked = upper.copy()
            if cancelled or apply(operations, upper) > len(operations):
                break
            yield updater, spiked, order, position, operations


@pytest.mark.parametrize("name", ["reid", "bartels-golub", "bartels-golub-short"])
def test_every_operation_is_that_of_a_dense_model(name):
    swaps = 0
    for updater, upper, order, position, operations in random_updates(name):
        expected = dense_update(name, upper, order, position)
        np.testing.assert_allclose(operations, expected, rtol=1e-8)
        assert all(
            abs(multiplier) <= (10 if name == "reid" else 1) for *_, multiplier in operations
        )
        swaps += len({target for _, target, _ in operations}) > 1

        rows, columns = zip(*updater.pivot_order(), strict=True)
        assert not np.tril(upper[np.ix_(rows, columns)], -1).any()
        diagonal = np.abs(upper[rows, columns])
        assert updater.diagonal_range() == pytest.approx((diagonal.min(), diagonal.max()))
        assert updater.nonzeros == np.count_nonzero(upper) + len(updater.row_operations())
    assert swaps > 10


def test_reid_does_no_arithmetic_exactly_when_a_permutation_will_do():
    triangular = unsymmetric = total = 0
    for updater, spiked, order, _, operations in random_updates("reid", runs=120):
        assert (not operations) == can_be_triangular(spiked)
        triangular += not operations
        unsymmetric += not operations and set(order) != set(updater.pivot_order())
        total += 1
    assert 50 < unsymmetric < triangular < total - 50


def test_forrest_tomlin_changes_only_the_spikes_row():
    rng = np.random.default_rng(0)
    updater = loaded("forrest-tomlin", upper_triangle(rng, 30, 3))
    for _ in range(40):
        earlier = len(updater.factors.row_operations())
        position, column = exchange(rng, updater, 30, 3)
        assert replace(updater, position, column)
        assert {target for _, target, _ in updater.factors.row_operations()[earlier:]} <= {position}
    assert earlier > 40


@each_updater
def test_a_singular_replacement_is_refused(choice):
    upper = upper_triangle(np.random.default_rng(0), 10, 2).toarray()
    assert not replace(loaded(choice, upper), 7, upper[:, 2] + upper[:, 4])


@each_updater
def test_an_update_needs_the_solve_with_its_entering_column(choice):
    assert not loaded(choice, np.eye(3)).update(0, np.ones(3))
    updater = loaded(choice, np.eye(3))
    assert replace(updater, 0, np.ones(3))
    assert not updater.update(0, np.ones(3))


@pytest.mark.parametrize("name", ["reid", "bartels-golub"])
def test_a_diagonal_that_disagrees_with_the_simplex_pivot_is_refused(name):
    updater = loaded(name, np.triu(np.ones((3, 3))))
    assert not updater.update(0, 1.001 * updater.ftran([3.0, 1.0, 2.0], True))


@each_updater
def test_changed_factors_refuse_their_own_solves(choice):
    updater = loaded(choice, np.eye(3))
    assert replace(updater, 2, np.ones(3))
    with pytest.raises(RuntimeError, match="update"):
        updater.factors.solve(np.ones(3))


@pytest.mark.parametrize("name", ["forrest-tomlin", "reid", "bartels-golub"])
def test_the_work_of_a_hyper_sparse_update_does_not_grow_with_the_basis(name):
    size = 30_000
    rng = np.random.default_rng(0)
    updater = loaded(name, upper_triangle(rng, size, 0.5))
    for _ in range(50):
        assert replace(updater, *exchange(rng, updater, size, 3))
    updater.ftran(vector(rng, size, 1))
    assert 0 < updater.work + updater.factors.work < 50 * size / 20
