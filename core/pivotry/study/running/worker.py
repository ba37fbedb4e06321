"""The process that runs strategies, so that one that hangs or crashes costs its own run only."""

from __future__ import annotations

import faulthandler
import os
import pickle
import re
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
import weakref
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import IO, Any

from pivotry.errors import PivotryError
from pivotry.model.model import Model
from pivotry.model.result import Status
from pivotry.strategy.config import Config, as_config
from pivotry.strategy.discovery import explain
from pivotry.study.errors import StudyError
from pivotry.study.measuring.measure import measure_replay, measure_solve
from pivotry.study.planning import code
from pivotry.study.planning.cases import Case, shuffled
from pivotry.study.planning.task import Job
from pivotry.study.rows import CRASHED, ERROR, Row

# The engine stops itself at the time limit. What is still running this long after it is stuck.
GRACE_SECONDS = 2.0
# Loading a config imports plugins, and the first run imports what they use.
LOAD_SECONDS = 60.0
# The watchdog takes no longer time than this, which is as good as none.
LONGEST_SECONDS = 1e8

_PROGRAM = f"from {__name__} import serve; serve()"
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_LOG_TAIL = 16384
# SIGHUP, SIGKILL and SIGTERM. A shutdown that reaches the worker first is no fault of its run.
_FROM_OUTSIDE = (1, 9, 15)


class Worker:
    """A child process, started when it is needed and again after it dies. It keeps one model."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._digest = ""
        self._closed = False
        self._stop: Callable[[], object] = lambda: None
        self._lock = threading.Lock()

    def measure(self, job: Job, case: Case, again: bool = True) -> Row:
        process = self._started()
        assert process.stdin is not None
        assert process.stdout is not None
        self._log.truncate(0)
        try:
            pickle.dump((job, None if case.digest == self._digest else case.model), process.stdin)
            process.stdin.flush()
            self._digest = case.digest
            row: Row | StudyError = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            exit_code = process.wait()
            if again and -exit_code in _FROM_OUTSIDE:
                return self.measure(job, case, again=False)
            row = _cause_of_death(exit_code, self._last_words())
        if isinstance(row, StudyError):
            raise row
        return row | {"host": socket.gethostname()}

    def close(self) -> None:
        """May be called while another thread waits for a run."""
        with self._lock:
            self._closed = True
            self._stop()

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy has no process yet. Dask retires a worker only once it has copied all it holds."""
        return Worker, ()

    def _started(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._closed:
                raise StudyError("the study has been stopped")
            if self._process is not None and self._process.poll() is None:
                return self._process
            self._stop()
            path = os.pathsep.join(os.path.abspath(entry) for entry in sys.path)
            self._log = tempfile.TemporaryFile("a+b", buffering=0)  # noqa: SIM115
            # In a session of its own, as a Ctrl-C that reached it would look like a crash.
            process = self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM, str(os.getpid())],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                env={**_ONE_THREAD, **os.environ, "PYTHONPATH": path},
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # On Windows.
            )
            self._stop = weakref.finalize(self, _end, process, self._log)
            self._digest = ""
        assert process.stdout is not None
        try:
            pickle.load(process.stdout)
        except (EOFError, pickle.UnpicklingError):
            cause = self._last_words().strip().rpartition("\n")[2]
            raise StudyError(f"a worker process failed to start: {cause}") from None
        return process

    def _last_words(self) -> str:
        self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - _LOG_TAIL))
        return (self._log.read() or b"").decode(errors="replace")


def _end(process: subprocess.Popen[bytes], log: IO[bytes]) -> None:
    process.kill()
    process.wait()
    for stream in (process.stdin, process.stdout, log):
        with suppress(OSError):
            assert stream is not None
            stream.close()


def _cause_of_death(exit_code: int, log: str) -> Row:
    """From the exit code, and the stack that faulthandler wrote. The main thread's is last."""
    frames = re.findall(r'call first\):\n  File "(.*)", line (\d+) in (.*)', log)
    place = ""
    if frames:
        file, line, function = frames[-1]
        place = f" in {function} ({os.path.basename(file)}, line {line})"
    if exit_code == 1 and re.search(r"Timeout \([\d:.]+\)!", log):
        message = f"hung{place}, and was stopped"
        return {"status": str(Status.TIME_LIMIT), "ok": False, "message": message}
    how = f"exited with code {exit_code}"
    if exit_code < 0:
        how = f"was ended by signal {-exit_code} ({signal.strsignal(-exit_code)})"
    return {"status": CRASHED, "ok": False, "message": f"the process {how}{place}"}


def serve() -> None:
    """The child's side: answer each job on standard input with its row on standard output."""
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What a plugin prints or reads must not get into the conversation.
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    faulthandler.enable()
    threading.Thread(target=_follow_parent, args=(int(sys.argv[1]),), daemon=True).start()
    # Imported now, or the first Python scaler to need it would be charged for that.
    import scipy.sparse  # noqa: F401

    answer: Any = "ready"
    orders: dict[int, Model] = {}
    while True:
        pickle.dump(answer, answers)
        answers.flush()
        try:
            job, model = pickle.load(requests)
        except EOFError:
            return
        orders = orders if model is None else {0: model}
        if job.seed not in orders:
            orders = {0: orders[0], job.seed: shuffled(orders[0], job.seed)}
        answer = _answer(job, orders[job.seed])
        faulthandler.cancel_dump_traceback_later()


def _answer(job: Job, model: Model) -> Row | StudyError:
    _guard(LOAD_SECONDS)
    where = f"the worker on {socket.gethostname()}"
    for name, digest in job.sources.items():
        if (own := code.package_digest(name)) != digest:
            fault = "has other code for" if own else "lacks"
            return StudyError(
                f"{where} {fault} the package {name}: install the same everywhere, "
                "or start again if it was edited meanwhile"
            )
    try:
        config = _unpack(job.config, job.seed)
        recorded = job.recorded and _unpack(job.recorded, job.seed)
        versions = code.versions(config)
    except Exception as error:
        return StudyError(f"{where} cannot load a strategy: {_explain(error)}")
    try:
        if recorded:
            row = measure_replay(model, config, recorded, _guard)
        else:
            row = measure_solve(model, config, job.traced, _guard)
    except BaseException as error:
        row = {"status": ERROR, "ok": False, "message": _explain(error)}
    return row | {"versions": versions}


@lru_cache(maxsize=64)
def _unpack(packed: bytes, seed: int) -> Config:
    return as_config(pickle.loads(packed), seed=seed)


def _explain(error: BaseException) -> str:
    return str(error) if isinstance(error, PivotryError) else explain(error)


def _guard(seconds: float) -> None:
    """The watchdog is a C thread, so it also ends a loop that holds the GIL."""
    faulthandler.dump_traceback_later(min(seconds + GRACE_SECONDS, LONGEST_SECONDS), exit=True)


def _follow_parent(pid: int) -> None:
    """Not by `os.getppid`, which on Windows stays the same when the parent ends."""
    import psutil

    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(pid)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)
