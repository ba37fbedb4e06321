"""Making sure of memory for those who cannot report its lack. Each call may raise `MemoryError`.

OpenBLAS maps a buffer for each thread, when it is loaded and when it is first used. If that fails
it tries for ever or ends the process. So as much is first mapped here, and given back untouched.
"""

import functools
import mmap
import os
import sys

MEGABYTE = 2**20
# The start's own modules, and what BLAS allocates beside its buffers.
MARGIN = 8 * MEGABYTE
# SciPy's linear algebra with its libraries, which takes about 70 MB in version 1.17.
LIBRARIES = 128 * MEGABYTE
# OpenBLAS's buffer as it is built for NumPy's and SciPy's wheels, and by default.
WHEEL_BUFFER, DEFAULT_BUFFER = 32 * MEGABYTE, 128 * MEGABYTE
USUAL_STACK = 8 * MEGABYTE


def for_modules() -> None:
    """A compiled module that cannot be mapped raises `ImportError`, as if it were broken."""
    _require([MARGIN])


def for_loading_blas() -> None:
    if "scipy.linalg" not in sys.modules:
        _require([LIBRARIES])  # Before `_buffer` imports a part of it.
        _require([LIBRARIES, *[_buffer() + _stack()] * _threads_at_loading()])


def for_blas(threads: int) -> None:
    """There is no telling which buffers and threads BLAS has already."""
    _require([MARGIN + _buffer(), *[_buffer() + _stack()] * (threads - 1)])


def _require(sizes: list[int]) -> None:
    maps = []
    try:
        for size in sizes:
            maps.append(mmap.mmap(-1, size, access=mmap.ACCESS_COPY))
    except OSError:
        raise MemoryError from None
    finally:
        for one in maps:
            one.close()


@functools.cache
def _buffer() -> int:
    """A wheel has its libraries in `scipy.libs`, or in `scipy/.dylibs` on macOS."""
    import scipy

    package = os.path.dirname(scipy.__file__)
    wheel = os.path.isdir(f"{package}.libs") or os.path.isdir(f"{package}/.dylibs")
    return WHEEL_BUFFER if wheel else DEFAULT_BUFFER


def _stack() -> int:
    if sys.platform == "win32":
        return USUAL_STACK
    import resource

    return max(USUAL_STACK, resource.getrlimit(resource.RLIMIT_STACK)[0])


def _threads_at_loading() -> int:
    """One for each processor, or as the first of these variables says."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    for name in ("OPENBLAS_NUM_THREADS", "GOTO_NUM_THREADS", "OMP_NUM_THREADS"):
        if (text := os.environ.get(name, "")).isdecimal() and int(text):
            return min(int(text), count or 1)
    return count or 1
