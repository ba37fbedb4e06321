from typing import Any, TypeAlias

import numpy as np
from cython import p_int, p_void
from numpy.typing import NDArray

NPY_ARRAY_WRITEABLE: int
NPY_FLOAT64: int
NPY_INT8: int
NPY_INT32: int

dtype: TypeAlias = np.dtype[Any]
npy_intp: TypeAlias = int

class ndarray:
    descr: dtype

def import_array() -> int: ...
def PyArray_CLEARFLAGS(array: ndarray, flags: int) -> None: ...
def PyArray_DATA(array: ndarray) -> p_void: ...
def PyArray_EquivTypes(one: dtype, other: dtype) -> bool: ...
def PyArray_IS_C_CONTIGUOUS(array: ndarray) -> bool: ...
def PyArray_SimpleNew(dimensions: int, shape: p_int, type_number: int) -> NDArray[Any]: ...
