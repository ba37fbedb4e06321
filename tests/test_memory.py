"""Compiled code reads an array's head directly, which must agree with what NumPy says of it."""

import pickle
import sys

import numpy as np
import pytest

from pivotry.memory import frozen
from pivotry.model.kernels import clip, largest_magnitude

VECTOR = np.array([1.0, -7.0, 3.0, 5.0])


class Subclass(np.ndarray):
    pass


@pytest.mark.parametrize(
    "array", [VECTOR, VECTOR[2:], VECTOR.view(Subclass), pickle.loads(pickle.dumps(VECTOR))]
)
def test_contiguous_doubles_are_read(array):
    assert largest_magnitude(array) == abs(array).max()


@pytest.mark.parametrize(
    "array",
    [
        VECTOR[::2],
        VECTOR[::-1],
        VECTOR.astype(np.int64),
        VECTOR.astype(np.float32),
        VECTOR.astype(VECTOR.dtype.newbyteorder()),
        VECTOR.tolist(),
    ],
)
def test_anything_else_is_refused(array):
    with pytest.raises((TypeError, ValueError)):
        largest_magnitude(array)


def test_freezing_does_what_numpy_does():
    ours, numpys = VECTOR.copy(), VECTOR.copy()
    numpys.setflags(write=False)
    assert frozen(ours) is ours
    assert ours.flags == numpys.flags
    with pytest.raises(TypeError, match="expected an array"):
        frozen([1.0])


def test_new_arrays_leave_the_references_to_their_dtype_as_they_were():
    vector, bounds = np.ones(3), np.zeros(3)
    before = sys.getrefcount(vector.dtype)
    for _ in range(100):
        array = clip(vector, bounds, bounds)
    assert array.dtype is vector.dtype
    assert (array.shape, array.flags.owndata, array.flags.writeable) == ((3,), True, True)
    del array
    after = sys.getrefcount(vector.dtype)
    assert after == before
