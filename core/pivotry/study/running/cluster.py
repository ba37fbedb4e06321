"""The workers of an existing Dask cluster. Models and configs reach them over the network."""

from __future__ import annotations

from concurrent.futures import CancelledError
from typing import Any

from pivotry.errors import PivotryError
from pivotry.strategy.discovery import explain
from pivotry.study.errors import StudyError
from pivotry.study.planning.cases import Case
from pivotry.study.planning.task import Job
from pivotry.study.rows import Row
from pivotry.study.running.pool import POLL_SECONDS, WorkerLost
from pivotry.study.running.worker import Worker

# A paused worker is short of memory, and goes on when it has some.
_STAYING = ("running", "paused")


class DaskWorkers:
    """Each Dask worker holds a `Worker` as a future, so its process ends when this client does."""

    alike = False

    def __init__(self, address: str) -> None:
        import distributed

        if not isinstance(address, str) or not address.strip():
            raise StudyError(f"a scheduler's address is such as tcp://HOST:8786, not {address!r}")
        self._address = address
        self._held: dict[str, tuple[Any, str, Any]] = {}
        dask: Any = distributed
        self._gone = (CancelledError, dask.KilledWorker)
        try:
            self._client = dask.Client(address, set_as_default=False)
        except Exception as error:
            raise StudyError(f"cannot reach a Dask scheduler at {address}: {error}") from None

    def names(self) -> list[str]:
        """Without those that are being retired, which take no more tasks."""
        try:
            workers = self._client.sync(self._client.scheduler.identity)["workers"]
        except Exception as error:
            raise StudyError(
                f"lost the Dask scheduler at {self._address} ({explain(error)}). "
                "The same command resumes."
            ) from None
        return sorted(name for name in workers if workers[name]["status"] in _STAYING)

    def measure(self, name: str, job: Job, case: Case) -> Row:
        here = {"workers": [name], "pure": False}
        try:
            worker, digest, model = self._held.get(name) or (None, "", None)
            if worker is None:
                worker = self._client.submit(Worker, **here)
            if digest != case.digest:
                [model] = self._client.scatter([case], workers=[name], hash=False, direct=False)
            self._held[name] = worker, case.digest, model
            future = self._client.submit(Worker.measure, worker, job, model, **here)
            while name in self.names():
                try:
                    row: Row = future.result(timeout=POLL_SECONDS)
                    return row
                except TimeoutError:
                    continue
        except PivotryError:
            raise
        except Exception as error:
            if name in self.names() and not isinstance(error, (OSError, *self._gone)):
                raise StudyError(
                    f"the Dask worker {name} cannot run a study ({explain(error)}). The scheduler "
                    "and its workers need the same Python and pivotry[study] as this machine."
                ) from None
        self._held.pop(name, None)
        raise WorkerLost

    def close(self) -> None:
        self._held.clear()
        self._client.close()
