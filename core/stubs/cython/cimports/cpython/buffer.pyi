from cython import p_void

PyBUF_C_CONTIGUOUS: int
PyBUF_FORMAT: int
PyBUF_STRIDES: int

def PyObject_GetBuffer(exporter: object, view: p_void, flags: int) -> int: ...
def PyBuffer_Release(view: p_void) -> None: ...
def PyBuffer_FillInfo(
    view: p_void, exporter: object, data: p_void, size: int, readonly: bool, flags: int
) -> int: ...
