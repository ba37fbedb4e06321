import numpy as np
import pytest
import scipy.sparse

import pivotry
from pivotry.model.matrix import ColumnMatrix

TABLE = np.array([[0.0, 2, 0, 1], [3, 0, 0, 4], [5, 6, 0, 0]])


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int8])
@pytest.mark.parametrize("form", ["csc", "csr", "coo", "lil", "dense", "fortran"])
def test_every_form_gives_the_same_copy(form, dtype):
    if form in ("dense", "fortran"):
        given = TABLE.astype(dtype, order="F" if form == "fortran" else "C")
    else:
        given = scipy.sparse.coo_array(TABLE.astype(dtype)).asformat(form)
    matrix = ColumnMatrix.from_data(given)
    given *= 2
    assert matrix.start.tolist() == [0, 2, 4, 4, 6]
    assert matrix.index.tolist() == [1, 2, 0, 2, 0, 1]
    assert matrix.value.tolist() == [3, 5, 2, 6, 1, 4]


def column(values, rows):
    matrix = scipy.sparse.csc_array(np.ones((3, 1)))
    matrix.data[:], matrix.indices[:] = values, rows
    return matrix


@pytest.mark.parametrize(
    ("values", "rows"), [([0, 2, 3], [0, 1, 2]), ([3, 1, 1], [2, 1, 1]), ([1, 1, 3], [1, 1, 2])]
)
def test_zeros_repeats_and_disorder_are_tidied(values, rows):
    matrix = ColumnMatrix.from_data(column(values, rows))
    assert (matrix.index.tolist(), matrix.value.tolist()) == ([1, 2], [2, 3])


@pytest.mark.parametrize(
    ("values", "rows"), [(1, [0, 1, 3]), (1, [-1, 1, 2]), ([1, np.nan, 1], [0, 1, 2])]
)
def test_a_broken_sparse_array_is_refused(values, rows):
    with pytest.raises(pivotry.ModelError):
        ColumnMatrix.from_data(column(values, rows))
