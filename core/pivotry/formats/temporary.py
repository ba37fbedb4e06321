"""Temporary files that do not outlive an error, Ctrl-C or a signal to terminate."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

# By default these end the process at once, with no exception to clean up after.
_FATAL_SIGNALS = [signal.SIGTERM]
if sys.platform != "win32":
    _FATAL_SIGNALS.append(signal.SIGHUP)

_paths: set[str] = set()


@contextmanager
def temporary_beside(target: str) -> Iterator[BinaryIO]:
    """A new file in the folder of `target`. It is removed unless the block has renamed it."""
    path = os.path.join(os.path.dirname(target), f".pivotry-{os.urandom(8).hex()}.tmp")
    with _removing_on_signals():
        try:
            _paths.add(path)
            with open(path, "xb") as file:
                yield file
        finally:
            _remove(path)


@contextmanager
def _removing_on_signals() -> Iterator[None]:
    """A signal that the program handles or ignores is left to it. Only its main thread can ask."""
    taken = []
    if threading.current_thread() is threading.main_thread():
        taken = [number for number in _FATAL_SIGNALS if signal.getsignal(number) == signal.SIG_DFL]
    try:
        for number in taken:
            signal.signal(number, _remove_all_and_end)
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def _remove_all_and_end(number: int, frame: object) -> None:
    for path in list(_paths):
        _remove(path)
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    os._exit(128 + number)  # a container's first process is immune to the default action


def _remove(path: str) -> None:
    with suppress(OSError):
        os.unlink(path)
    _paths.discard(path)
