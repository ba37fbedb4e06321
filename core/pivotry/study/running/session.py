"""A study in progress: it runs what the folder does not hold yet, and saves each run."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, TypeAlias

from pivotry.strategy.config import Config, as_config
from pivotry.strategy.option import Option
from pivotry.study.errors import StudyError, require_extra
from pivotry.study.planning.cases import FilePath
from pivotry.study.planning.task import Experiment, Task
from pivotry.study.rows import Row
from pivotry.study.running import folder as disk
from pivotry.study.running.cluster import DaskWorkers
from pivotry.study.running.pool import MOST_WORKERS, LocalWorkers, Workers, dispatch

Progress: TypeAlias = Callable[[float, float], object]
"""Called with how much is done, and how much there is in all."""

SEEDS = 5
BUDGET = 60.0
# A study must end even if a strategy does not.
TIME_LIMIT = 60.0


class Session:
    def __init__(self, kind: str, folder: Path, workers: Workers) -> None:
        self.folder = folder
        self.workers = workers
        self.plan: dict[str, Any] = {"kind": kind, "experiments": [], "runs": {}}
        self.journal = disk.read_journal(folder)
        self.earlier = set(self.journal)

    def conduct(self, experiments: Sequence[Experiment], progress: Progress | None = None) -> None:
        self.plan["experiments"] += [experiment.to_dict() for experiment in experiments]
        self.measure([task for one in experiments for task in one.tasks()], progress)

    def measure(self, tasks: Sequence[Task], progress: Progress | None = None) -> list[Row]:
        """The row of each task, from the journal if it is there."""
        first = not self.plan["runs"]
        self.plan["runs"] |= {task.key: task.variant.label for task in tasks}
        if first:
            # What an earlier study left must not pass for this one's if it is killed.
            disk.write_plan(self.folder, self.plan)
            for name in (disk.REPORT, disk.TABLE):
                (self.folder / name).unlink(missing_ok=True)
        saved = (self.journal[key] for key in self.plan["runs"] if key in self.journal)
        homes = {row["model"]: row["worker"] for row in saved}
        missing = [task for task in tasks if task.key not in self.journal]
        left = {task.key for task in missing}
        if progress:
            progress(len(tasks) - len(left), len(tasks))
        for task, outcome in dispatch(self.workers, missing, homes):
            row = task.facts() | outcome
            disk.append(self.folder, row)
            self.journal[task.key] = row
            left.discard(task.key)
            if progress:
                progress(len(tasks) - len(left), len(tasks))
        return [self.journal[task.key] for task in tasks]

    def rows(self) -> list[Row]:
        return disk.planned_rows(self.plan, self.journal)

    def save(self) -> None:
        if runs := self.plan["runs"].keys():
            counts = {"reused": len(self.earlier & runs), "unused": len(self.earlier - runs)}
            disk.write_plan(self.folder, self.plan | counts)
            disk.write_table(self.folder, self.rows())


@contextmanager
def open_session(kind: str, out: FilePath, jobs: int, scheduler: str | None) -> Iterator[Session]:
    """However it ends, the workers are stopped and `runs.csv` holds the runs so far."""
    jobs = Option(1, minimum=1, maximum=MOST_WORKERS).validate(jobs, "jobs")
    if scheduler is not None:
        require_extra("distributed")
        if jobs > 1:
            raise StudyError("give jobs or a scheduler, not both: a cluster has its own workers")
    if not isinstance(out, str | os.PathLike) or not os.fspath(out):
        raise StudyError(f"a study needs a folder for its results, not {out!r}")
    with disk.claim(Path(out)):
        workers: Workers = LocalWorkers(jobs) if scheduler is None else DaskWorkers(scheduler)
        with closing(workers):
            session = Session(kind, Path(out), workers)
            try:
                yield session
            finally:
                session.save()


def limited(config: Config) -> Config:
    return config if config.time_limit is not None else as_config(config, time_limit=TIME_LIMIT)


def seeds_from(config: Config, count: int) -> range:
    count = Option(SEEDS, minimum=1, maximum=10_000).validate(count, "seeds")
    return range(config.seed, config.seed + count)
