"""How many threads BLAS may use. That is one setting for the whole process."""

import functools
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from threadpoolctl import ThreadpoolController

_IN_CHARGE = threading.Lock()


@functools.cache
def _libraries() -> Any:
    """Those of NumPy and SciPy, which are loaded by now. The search takes milliseconds."""
    return ThreadpoolController().select(user_api="blas")


@contextmanager
def blas_threads(count: int) -> Iterator[None]:
    """Of overlapping solves only the first sets it: a later one would restore the wrong count."""
    if not _IN_CHARGE.acquire(blocking=False):
        yield
        return
    try:
        with _libraries().limit(limits=count):
            yield
    finally:
        _IN_CHARGE.release()
