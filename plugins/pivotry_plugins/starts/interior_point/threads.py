"""How many threads BLAS may use. That is one setting for the whole process."""

import functools
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

_IN_CHARGE = threading.Lock()


@functools.cache
def _libraries() -> Any:
    """Those of NumPy and SciPy, which are loaded by now. The search takes milliseconds."""
    return ThreadpoolController().select(user_api="blas")


@functools.cache
def _numpys_own() -> Any:
    """The copy in NumPy's wheel, if it has one: in `numpy.libs`, or in `numpy/.dylibs` on macOS.

    It only takes dot products here. Idle threads spin, so with more than one it would keep the
    cores from SciPy's copy, which factorizes.
    """
    package = os.path.dirname(os.path.realpath(np.__file__))
    files = [library["filepath"] for library in _libraries().info()]
    return _libraries().select(filepath=[file for file in files if file.startswith(package)])


@contextmanager
def blas_threads(count: int) -> Iterator[None]:
    """Of overlapping solves only the first sets it: a later one would restore the wrong count."""
    if not _IN_CHARGE.acquire(blocking=False):
        yield
        return
    try:
        with _libraries().limit(limits=count), _numpys_own().limit(limits=1):
            yield
    finally:
        _IN_CHARGE.release()
