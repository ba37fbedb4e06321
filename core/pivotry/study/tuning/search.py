"""The search of `study tune`: change one thing at a time, and keep what wins a race.

Each decision rests on saved rows alone, the budget too, so a resumed search takes the same steps.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any

from pivotry.errors import ConfigError
from pivotry.strategy.config import Config, as_config, choices
from pivotry.strategy.kinds import KINDS
from pivotry.strategy.option import options_of
from pivotry.study.errors import StudyError
from pivotry.study.planning.cases import Case
from pivotry.study.planning.task import Task
from pivotry.study.planning.variants import DEFAULTS, Axes, Variant, alternatives, describe
from pivotry.study.rows import Row
from pivotry.study.running.session import Progress, Session
from pivotry.study.statistics import FLOORS, TIMING_NOISE

SEARCH = "search"
# A challenger goes on to the next seed while its time over the leader's is below these.
HURDLES = (1.05, 1.0, 1 / TIMING_NOISE)
# A challenger is given up at this many times the defaults' time, and these seconds.
CAP_FACTOR, CAP_SECONDS = 4.0, 0.5
_ORDER = sorted(KINDS, key=lambda key: -KINDS[key].effect)
_SETTINGS: dict[str, list[Any]] = {"method": ["primal"], "presolve": [False]}


class _BudgetSpent(Exception):
    pass


class Search:
    """`budget` is in seconds, and `log` has each challenger with how it fared."""

    def __init__(
        self, session: Session, defaults: Variant, budget: float, progress: Progress | None
    ) -> None:
        self.session = session
        self.defaults = self.leader = defaults
        self.budget = budget
        self.progress = progress
        self.spent = self.reserved = 0.0
        self.log: list[dict[str, Any]] = []
        self._paid: set[str] = set()
        self._tried = {defaults.identity}
        self._first: dict[str, Row] = {}

    def survey(self, cases: Sequence[Case], workers: int) -> float:
        """Solve each model with the defaults. Return about how long that takes again."""
        seed = self.defaults.config.seed
        for k in range(0, len(cases), workers):
            if self.spent > self.budget:
                raise StudyError(
                    f"the budget of {self.budget:g} s is spent after solving {k} of the "
                    f"{len(cases)} models once: raise it. The runs so far are saved."
                )
            tasks = [Task(SEARCH, case, self.defaults, seed) for case in cases[k : k + workers]]
            self._first |= {row["model"]: row for row in self.measure(tasks)}
        return sum(map(self._cost, cases)) / min(workers, len(cases))

    def run(self, cases: Sequence[Case], starts: Sequence[Config], axes: Axes | None) -> bool:
        """Try each of `starts`, and go on from the best. Return whether the budget sufficed."""
        try:
            for start in starts:
                self._challenge(start, cases)
            leader = None
            while leader is not self.leader:
                leader = self.leader
                for config in self._neighbours(axes):
                    self._challenge(config, cases)
        except _BudgetSpent:
            return False
        return True

    def measure(self, tasks: Sequence[Task]) -> list[Row]:
        rows = self.session.measure(tasks)
        busy: Counter[str] = Counter()
        for row in rows:
            if row["key"] not in self._paid:
                self._paid.add(row["key"])
                busy[row["worker"]] += row["elapsed_seconds"]
        self.spent += max(busy.values(), default=0.0)
        if self.progress:
            self.progress(min(self.spent, self.budget), self.budget)
        return rows

    def _neighbours(self, axes: Axes | None) -> Iterator[Config]:
        """Lazily, so that each group starts from the leader of the moment."""
        usual = Config()
        unset = {
            key: values
            for key, values in _SETTINGS.items()
            if getattr(self.defaults.config, key) == getattr(usual, key)
        }
        for key, values in (axes or dict.fromkeys(_ORDER) | unset).items():
            yield from (one.config for one in alternatives(self.leader.config, key, values))
        for choice in choices(self.leader.config) if axes is None else ():
            for option, value in choice.options.items():
                key = f"{choice.kind}.{choice.name}.{option}"
                for other in _around(value, options_of(choice.cls)[option].choices):
                    try:
                        found = alternatives(self.leader.config, key, [other])
                    except ConfigError:
                        continue  # Out of the option's range.
                    yield from (one.config for one in found)

    def _challenge(self, config: Config, cases: Sequence[Case]) -> None:
        challenger = Variant(describe(config, self.defaults.config) or DEFAULTS, config)
        if challenger.identity in self._tried:
            return
        self._tried.add(challenger.identity)
        # The cheapest model goes first and alone, so a strategy that hangs costs one run.
        cheapest, *rest = sorted(cases, key=self._cost)
        logs: list[float] = []
        entry = {"variant": challenger.label, "against": self.leader.label, "outcome": "dropped"}
        for turn, hurdle in enumerate(HURDLES):
            # The first seed only screens, against the leader's saved times. After it the leader
            # is timed again beside the challenger, or a drift in speed would pass for a gain.
            name = f"{SEARCH} {len(self.log) + 1}" if turn else SEARCH
            logs = [] if turn == 1 else logs
            for group in (cases,) if turn else ([cheapest], rest):
                for own, other in self._race(name, challenger, group, config.seed + turn):
                    if other["ok"] and not own["ok"]:
                        outcome = f"{own['status']} on {own['model']}"
                        self.log.append(entry | {"outcome": outcome, "ratio": None})
                        return
                    if own["ok"]:
                        logs.append(math.log(_charged(own, config) / _charged(other, config)))
            ratio = math.exp(fmean(logs or [0.0]))
            if ratio >= hurdle:
                break
        else:
            self.leader, entry["outcome"] = challenger, "took the lead"
        self.log.append(entry | {"ratio": ratio})

    def _race(
        self, name: str, challenger: Variant, cases: Sequence[Case], seed: int
    ) -> list[tuple[Row, Row]]:
        tasks = [
            Task(name, case, self._capped(variant, case), seed)
            for case in cases
            for variant in (challenger, self.leader)
        ]
        new = [task for task in tasks if task.key not in self._paid]
        workers = len({row["worker"] for row in self._first.values()})
        cost = sum(self._cost(task.case) for task in new) / max(min(workers, len(new)), 1)
        if self.spent + cost + self.reserved > self.budget:
            raise _BudgetSpent
        rows = self.measure(tasks)
        return list(zip(rows[::2], rows[1::2], strict=True))

    def _capped(self, variant: Variant, case: Case) -> Variant:
        first = self._first[case.name]
        if variant is self.defaults or not first["ok"]:
            return variant
        cap = CAP_FACTOR * first["wall_seconds"] + CAP_SECONDS
        limit = min(cap, variant.config.time_limit or cap)
        return Variant(variant.label, as_config(variant.config, time_limit=limit))

    def _cost(self, case: Case) -> float:
        """What a run takes in all, without the start of a worker that the first may include."""
        row = self._first[case.name]
        cost: float = min(row["elapsed_seconds"], 4 * row.get("wall_seconds", math.inf) + 0.01)
        return cost


def _charged(row: Row, config: Config) -> float:
    """A failure of the leader counts as the whole time limit."""
    return float(max(row["seconds"] if row["ok"] else config.time_limit or 0.0, FLOORS["seconds"]))


def _around(value: Any, texts: Sequence[str]) -> list[Any]:
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, str):
        return list(texts)
    return [value * 2, value // 2 if isinstance(value, int) else value / 2]
