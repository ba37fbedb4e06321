import copy
import pickle
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import linalg, sparse

import pivotry
from pivotry import LU, ModelError, SingularError

KINDS = ["dense", "tridiagonal", "sparse"]


def dominant(rng, size, kind="sparse"):
    """Any mixture of the columns of such matrices is well conditioned."""
    distance = abs(np.arange(size)[:, None] - np.arange(size))
    pattern = {
        "dense": distance > 0,
        "tridiagonal": distance == 1,
        "sparse": (rng.random((size, size)) < 2.5 / size) & (distance > 0),
    }[kind]
    matrix = rng.normal(size=(size, size)) * pattern
    return matrix + np.diag(1 + abs(matrix).sum(axis=0))


def assert_solves(lu, matrix):
    b = np.cos(np.arange(2 * len(matrix))).reshape(-1, 2)
    for trans, operator in (("N", matrix), ("T", matrix.T), ("H", matrix.T)):
        expected = np.linalg.solve(operator, b)
        np.testing.assert_allclose(lu.solve(b, trans), expected, atol=1e-9 * abs(expected).max())


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.mark.parametrize(
    "config",
    [
        {},
        {"preset": "paper"},
        {"scaler": "none", "pivot_search": "naive", "updater": "bartels-golub"},
        {"scaler": "max", "pivot_search": "limited", "refactor": "fixed-count"},
    ],
)
def test_solves_agree_with_dense_algebra_along_many_replacements(config, rng):
    matrix = dominant(rng, 30)[rng.permutation(30)]
    lu = LU(sparse.csr_array(matrix), **config)
    for _ in range(150):
        column = rng.normal(size=30) * (rng.random(30) < 0.1)
        column[rng.integers(30)] = 1
        j = abs(np.linalg.solve(matrix, column)).argmax()
        lu.replace_column(j, column)
        matrix[:, j] = column
        assert_solves(lu, matrix)
    assert lu.stats["updates"] > 140


def test_the_policy_decides_when_to_factorize(rng):
    lu = LU(dominant(rng, 20), refactor={"name": "fixed-count", "limit": 5})
    for j, column in enumerate(dominant(rng, 20).T):
        lu.replace_column(j, column)
    assert (lu.stats["factorizations"], lu.stats["refactor_reasons"]["fixed-count"]) == (5, 4)


@pytest.mark.parametrize("scaler", ["geometric-max", "none"])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("spread", [(0, 200), (200, 0), (5, 5), (20, 20), (100, 100)])
def test_rows_and_columns_of_any_scale(scaler, kind, spread, rng):
    matrix = dominant(rng, 40, kind)
    rows, columns = (10 ** rng.uniform(-digits, digits, 40) for digits in spread)
    lu = LU(rows[:, None] * matrix * columns, scaler=scaler)
    for j, column in enumerate(dominant(rng, 40, kind).T):
        x = rng.normal(size=40)
        np.testing.assert_allclose(lu.solve(rows * (matrix @ x)) * columns, x, atol=1e-10)
        np.testing.assert_allclose(lu.solve(columns * (x @ matrix), "T") * rows, x, atol=1e-10)
        matrix[:, j], columns[j] = column, 10 ** rng.uniform(-spread[1], spread[1])
        lu.replace_column(j, rows * column * columns[j])


@pytest.mark.parametrize("size", [1e-200, 1, 1e200])
def test_small_entries_of_b_are_kept_beside_large_ones(size):
    block = np.array([[2.0, 1.0], [1.0, 3.0]])
    lu = LU(size * linalg.block_diag(block, block))
    lu.replace_column(0, [4 * size, size, 0, 0])
    x = lu.solve(size * np.array([6e-100, 7e-100, 3e100, 4e100]))
    np.testing.assert_allclose(x, [1e-100, 2e-100, 1e100, 1e100], rtol=1e-14)


def test_a_tiny_entry_of_the_matrix_counts():
    lu = LU(np.eye(2), scaler="none")
    lu.replace_column(1, [1e-30, 1])
    np.testing.assert_allclose(lu.solve([0, 1]), [-1e-30, 1], rtol=1e-14)


@pytest.mark.parametrize(
    "matrix", [linalg.hilbert(10), np.eye(100) + 2 * np.eye(100, k=1), [[1, 1], [1, 1 + 1e-13]]]
)
def test_ill_conditioned_is_not_singular(matrix):
    b = np.sum(matrix, axis=1)
    np.testing.assert_allclose(matrix @ LU(matrix).solve(b), b, rtol=1e-13)


@pytest.mark.parametrize("seed", range(30))
def test_a_column_that_is_dependent_up_to_rounding_is_refused(seed):
    rng = np.random.default_rng(seed)
    matrix = dominant(rng, 40, KINDS[seed % 3])
    lu = LU(matrix)
    column = matrix[:, 1:] @ (10 ** rng.uniform(-(seed % 7), 0, 39) * rng.integers(-1, 2, 39))
    for bad in (column, 1e150 * column, matrix[:, 1], np.zeros(40)):
        with pytest.raises(SingularError, match="replacing column 0"):
            lu.replace_column(0, bad)
        assert_solves(lu, matrix)
    matrix[:, 0] = column
    for singular in (matrix, matrix.T):
        with pytest.raises(SingularError, match="singular: column"):
            LU(singular)


@pytest.mark.parametrize("matrix", [[[0]], np.zeros((3, 3)), [[1, 2], [0, 0]], np.ones((20, 20))])
def test_a_plainly_singular_matrix(matrix):
    with pytest.raises(SingularError):
        LU(matrix)


def test_the_way_through_a_nearly_singular_matrix_leaves_no_trace(rng):
    matrix = dominant(rng, 20, "dense")
    lu = LU(matrix)
    for distance in 10.0 ** -np.arange(3, 13):
        lu.replace_column(0, matrix[:, 1] + distance * rng.normal(size=20))
        lu.replace_column(0, matrix[:, 0])
        assert_solves(lu, matrix)


def wide_indices(column):
    array = sparse.csc_array(column[:, None])
    array.indices, array.indptr = array.indices.astype(np.int64), array.indptr.astype(np.int64)
    return array


@pytest.mark.parametrize(
    "form",
    [
        list,
        lambda c: c.astype(np.int8),
        lambda c: c.astype(">f8"),
        lambda c: c[:, None],
        lambda c: np.repeat(c, 2)[::2],
        sparse.coo_array,
        sparse.csr_matrix,
        sparse.csc_matrix,
        wide_indices,
        lambda c: sparse.csr_array(c[:, None]),
        lambda c: sparse.lil_array(c[:, None]),
        lambda c: sparse.csc_array(c[:, None], dtype=np.float32),
        lambda c: sparse.coo_array(c[:, None]),
        lambda c: sparse.coo_matrix(c[None, :]),
        lambda _: sparse.coo_array(([4.0, 2.0, 1.0], ([2, 0, 2], [0, 0, 0])), shape=(3, 1)),
        pytest.param(
            lambda _: sparse.coo_array(([4.0, 2.0, 1.0], ([2, 0, 2],)), shape=(3,)),
            marks=pytest.mark.skipif(sparse.coo_array([1]).ndim != 1, reason="needs 1-D arrays"),
        ),
        lambda _: sparse.csc_array(([4.0, 2.0, 1.0], [2, 0, 2], [0, 3]), shape=(3, 1)),
    ],
)
def test_a_column_in_any_form_is_read_and_left_alone(form):
    lu, column = LU(np.eye(3)), form(np.array([2.0, 0.0, 5.0]))
    before = pickle.dumps(column)
    lu.replace_column(-1, column)
    assert pickle.dumps(column) == before
    assert_solves(lu, np.array([[1, 0, 2], [0, 1, 0], [0, 0, 5]]))


def test_right_hand_sides_keep_their_shape_and_their_values(rng):
    lu = LU(matrix := dominant(rng, 4))
    for b in (np.arange(4.0), np.ones((4, 1)), np.ones((4, 0)), rng.normal(size=(3, 4)).T):
        before = b.copy()
        x = lu.solve(b)
        assert (x.shape, x.dtype) == (b.shape, np.float64)
        np.testing.assert_allclose(x, np.linalg.solve(matrix, before))
        assert (b == before).all()
    np.testing.assert_allclose(lu.solve(sparse.eye_array(4)), np.linalg.inv(matrix), atol=1e-15)
    assert LU(np.zeros((0, 0))).solve([]).shape == (0,)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda _: LU(np.ones((2, 3))), "must be square"),
        (lambda _: LU([[np.nan]]), "is NaN"),
        (lambda lu: lu.solve([1, 2, 3]), "has shape"),
        (lambda lu: lu.solve(1.0), "has shape"),
        (lambda lu: lu.solve([1, np.inf]), "inf in row 1"),
        (lambda lu: lu.solve([1, 1j]), "complex"),
        (lambda lu: lu.solve([1, 2], "X"), "trans must be"),
        (lambda lu: lu.solve([1e308, -1e308]), "too large"),
        (lambda lu: lu.replace_column(2, [1, 2]), "no column 2"),
        (lambda lu: lu.replace_column(0.5, [1, 2]), "must be an integer"),
        (lambda lu: lu.replace_column(0, [1]), "has shape"),
        (lambda lu: lu.replace_column(0, [1, np.nan]), r"column\[1\] is nan"),
        (lambda lu: lu.replace_column(0, sparse.coo_array([1, np.inf])), "inf"),
        (lambda lu: lu.replace_column(0, sparse.coo_array([1, 1j])), "complex"),
    ],
)
def test_bad_input_is_a_clear_error_and_changes_nothing(call, cause):
    lu = LU(matrix := np.array([[0.2, 0.1], [0.1, 0.3]]))
    with pytest.raises(ModelError, match=cause):
        call(lu)
    assert_solves(lu, matrix)


def test_a_pickle_has_the_present_matrix_and_the_strategies(rng):
    lu = LU(matrix := dominant(rng, 9, "dense"), updater="reid")
    matrix[:, 3] += 1
    lu.replace_column(3, matrix[:, 3])
    for twin in (pickle.loads(pickle.dumps(lu)), copy.copy(lu)):
        assert (repr(twin), twin.shape) == ("<LU 9 x 9, 81 nonzeros, reid>", (9, 9))
        assert_solves(twin, matrix)
        twin.replace_column(0, np.ones(9))
    assert_solves(lu, matrix)


def policy_that_calls(action):
    class Calls(pivotry.RefactorPolicy):
        def due(self, stats):
            return bool(action())

    return Calls


def test_a_plugin_that_calls_back_in_is_refused():
    lu = LU(np.eye(2), refactor=policy_that_calls(lambda: lu.solve([1, 1])))
    with pytest.raises(pivotry.PluginError, match="inside one of its own calls"):
        lu.replace_column(0, [2, 1])
    assert_solves(lu, np.eye(2))


def test_a_plugin_that_raises_is_named_and_nothing_changes():
    lu = LU(np.eye(2), refactor=policy_that_calls(lambda: 1 / 0))
    with pytest.raises(pivotry.PluginError, match=r"Calls.*ZeroDivisionError"):
        lu.replace_column(0, [2, 1])
    assert_solves(lu, np.eye(2))


def test_threads_take_turns(rng):
    first, second = dominant(rng, 40), dominant(rng, 40)
    lu = LU(first, refactor=policy_that_calls(lambda: time.sleep(1e-4)))

    def replace(j):
        lu.replace_column(j, second[:, j])
        np.testing.assert_allclose(lu.solve(second[:, j]), np.eye(40)[j], atol=1e-12)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(replace, range(40)))
    assert_solves(lu, second)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_memory_stays_bounded():
    code = """
import numpy as np, pivotry
matrix = np.eye(8) + np.eye(8, k=1) / 2
lu, columns = pivotry.LU(matrix), list(matrix.T.copy())
for count in (20_000, 200_000):
    for k in range(count):
        lu.replace_column(k % 8, columns[k % 8])
    print(open("/proc/self/statm").read().split()[1])
"""
    output = subprocess.check_output([sys.executable, "-c", code], text=True)
    pages, later_pages = map(int, output.split())
    assert later_pages - pages < 250


def test_factors_do_not_grow_for_ever_under_a_policy_that_never_asks():
    lu = LU(np.eye(2), refactor=policy_that_calls(lambda: False))
    for _ in range(6000):
        lu.replace_column(0, [1, 0])
    assert lu.stats["factorizations"] == 2
