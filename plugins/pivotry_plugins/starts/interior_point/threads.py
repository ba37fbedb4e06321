"""How many threads BLAS may use. That is one setting for the process, which solves must share."""

import functools
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from threadpoolctl import ThreadpoolController

_LOCK = threading.Lock()
_ASKED: list[int] = []  # By each solve that is running.
_FOUND: list[int] = []  # By library, before the first of those.


@functools.cache
def _libraries() -> list[Any]:
    """Those of NumPy and SciPy, which are loaded by now. The search takes milliseconds."""
    return list(ThreadpoolController().select(user_api="blas").lib_controllers)


@contextmanager
def blas_threads(count: int) -> Iterator[None]:
    """While solves overlap, the least count holds. The last to end restores the old one."""
    with _LOCK:
        if not _ASKED:
            _FOUND[:] = [library.num_threads for library in _libraries()]
        _ASKED.append(count)
        _apply()
    try:
        yield
    finally:
        with _LOCK:
            _ASKED.remove(count)
            _apply()


def _apply() -> None:
    for library, found in zip(_libraries(), _FOUND, strict=True):
        library.set_num_threads(min(_ASKED, default=found))
