from collections.abc import Callable
from typing import Any

from cython import p_void, struct_
from cython.cimports.cpython.object import PyObject
from numpy.typing import NDArray

class ArrayHead(struct_):
    head: PyObject
    data: p_void
    dimensions: int
    shape: p_void
    strides: p_void
    base: p_void
    dtype: p_void
    flags: int

C_CONTIGUOUS: int
WRITEABLE: int
NewArray: type[Callable[..., NDArray[Any]]]
NEW_ARRAY: int
