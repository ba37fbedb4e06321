"""Handing runs to workers, on this machine or on a Dask cluster. Each does one run at a time."""

from __future__ import annotations

import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import partial
from typing import Protocol

from pivotry.study.errors import StudyError
from pivotry.study.planning.cases import Case
from pivotry.study.planning.task import Job, Task
from pivotry.study.rows import Row
from pivotry.study.running.worker import Worker

POLL_SECONDS = 0.25
# How long a cluster may be without workers, as while they start or restart.
PATIENCE_SECONDS = 60.0
MOST_WORKERS = 1024
# A model that outlives this many workers is likely what ends them.
MOST_LOSSES = 3


class WorkerLost(Exception):
    """A worker has left the cluster, through no fault of the run that it had."""


class Workers(Protocol):
    alike: bool
    """Whether times on one worker compare with those on another."""

    def names(self) -> list[str]: ...
    def measure(self, name: str, job: Job, case: Case) -> Row: ...
    def close(self) -> None: ...


class LocalWorkers:
    alike = True

    def __init__(self, count: int) -> None:
        self._workers = {f"local-{k + 1}": Worker() for k in range(count)}

    def names(self) -> list[str]:
        return list(self._workers)

    def measure(self, name: str, job: Job, case: Case) -> Row:
        return self._workers[name].measure(job, case)

    def close(self) -> None:
        for worker in self._workers.values():
            worker.close()


def dispatch(
    workers: Workers, tasks: Sequence[Task], homes: Mapping[str, str]
) -> Iterator[tuple[Task, Row]]:
    """Yield each run as it ends. A worker starts its next only when the caller has that one.

    On workers that are not alike, a model stays with one: its entry in `homes`, if that is there.
    If it is lost, another starts the model over, so that its runs are yielded again.
    """
    grouped: dict[str, list[Task]] = {}
    for task in tasks:
        grouped.setdefault(task.key if workers.alike else task.case.name, []).append(task)
    waiting = deque(grouped.values())
    busy: dict[Future[Row], tuple[str, list[Task], int]] = {}
    losses: Counter[str] = Counter()

    def start(name: str, group: list[Task], place: int) -> None:
        task = group[place]
        busy[_in_thread(partial(_measure, workers, name, task.job(), task.case))] = (
            name,
            group,
            place,
        )

    last_busy = time.monotonic()
    while waiting or busy:
        names = workers.names() if waiting else []
        taken = {name for name, _, _ in busy.values()}
        for name in (name for name in names if name not in taken):
            for k, group in enumerate(waiting):
                home = homes.get(group[0].case.name)
                if workers.alike or home == name or home not in names:
                    del waiting[k]
                    start(name, group, 0)
                    break
        if not busy:
            if time.monotonic() - last_busy > PATIENCE_SECONDS:
                raise StudyError("the cluster has no workers. The same command resumes.")
            time.sleep(POLL_SECONDS)
            continue
        for future in wait(busy, POLL_SECONDS, FIRST_COMPLETED).done:
            name, group, place = busy.pop(future)
            if isinstance(future.exception(), WorkerLost):
                losses[model := group[0].case.name] += 1
                if losses[model] > MOST_LOSSES:
                    raise StudyError(f"{losses[model]} workers were lost while on {model}")
                waiting.appendleft(group)
                continue
            yield group[place], future.result()
            if place + 1 < len(group):
                start(name, group, place + 1)
        last_busy = time.monotonic()


def _in_thread(work: Callable[[], Row]) -> Future[Row]:
    """An executor's threads would hold up the exit after Ctrl-C while a cluster does not answer."""
    future: Future[Row] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def _measure(workers: Workers, name: str, job: Job, case: Case) -> Row:
    started = time.perf_counter()
    row = workers.measure(name, job, case)
    return row | {"worker": name, "elapsed_seconds": time.perf_counter() - started}
