"""Compiled code reads the memory of any array whose items are of the right type, and no other."""

import ctypes
import io
import pickle
import sys

import numpy as np
import pytest

import pivotry
from pivotry.memory import frozen
from pivotry.model.kernels import clip, is_canonical, largest_magnitude

VECTOR = np.array([1.0, -7.0, 3.0, 5.0])


class Subclass(np.ndarray):
    pass


def spelled_out(array):
    """With the machine's byte order named, which changes the buffer format and nothing else."""
    return array.view(array.dtype.newbyteorder().newbyteorder())


@pytest.mark.parametrize(
    "array",
    [
        VECTOR,
        VECTOR[1:],
        VECTOR.view(Subclass),
        pickle.loads(pickle.dumps(VECTOR)),
        spelled_out(VECTOR),
        memoryview(VECTOR),
        (ctypes.c_double * 4)(*VECTOR),
    ],
)
def test_contiguous_doubles_are_read(array):
    assert largest_magnitude(array) == 7


@pytest.mark.parametrize(
    "array",
    [
        VECTOR[::2],
        VECTOR[::-1],
        VECTOR.astype(np.int64),
        VECTOR.astype(np.float32),
        VECTOR.astype(VECTOR.dtype.newbyteorder()),
        VECTOR.tolist(),
        memoryview(VECTOR)[::2],
    ],
)
def test_anything_else_is_refused(array):
    with pytest.raises((TypeError, ValueError)):
        largest_magnitude(array)


def test_a_long_of_four_bytes_is_an_int_as_on_windows():
    buffers = pytest.importorskip("_testbuffer")
    places = memoryview(buffers.ndarray([0, 2], shape=[2], format="=l"))
    assert is_canonical(places, places, VECTOR[:2], 3)
    assert not is_canonical(places, places, VECTOR[:2], 2)


@pytest.mark.parametrize("dtype", ["u4", "f4", "i8", "i2", np.dtype("i4").newbyteorder()])
def test_other_items_are_not_taken_for_ints(dtype):
    places = np.array([0, 2], dtype)
    with pytest.raises(TypeError, match="expected an array of int32, not of"):
        is_canonical(places, places, VECTOR[:2], 3)


def test_a_model_solves_if_its_arrays_are_unpickled_with_other_formats():
    class Pickler(pickle.Pickler):
        def persistent_id(self, value):
            return pickle.dumps(value) if isinstance(value, np.ndarray) else None

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, stored):
            return spelled_out(pickle.loads(stored))

    file = io.BytesIO()
    Pickler(file).dump(pivotry.Model([-3, -2], [[1, 1], [1, 3]], row_upper=[4, 6]))
    model = Unpickler(io.BytesIO(file.getvalue())).load()
    assert memoryview(model.columns.index).format != "i"
    assert pivotry.solve(model).objective == pytest.approx(-12)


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
