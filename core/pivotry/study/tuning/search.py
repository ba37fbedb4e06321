"""The search of `study tune`: change one thing at a time, and keep what wins a race.

Each decision rests on saved rows alone, the budget too, so a resumed search takes the same steps.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain
from statistics import geometric_mean
from typing import Any

from pivotry.strategy.config import Config, as_config, choices
from pivotry.study.errors import StudyError
from pivotry.study.planning.cases import Case
from pivotry.study.planning.code import is_third_party
from pivotry.study.planning.names import describe, differing
from pivotry.study.planning.task import Task
from pivotry.study.planning.variants import Axes, Variant
from pivotry.study.rows import RANKINGS, Row, same_course
from pivotry.study.running.session import Progress, Session
from pivotry.study.statistics import FLOORS, TIMING_NOISE
from pivotry.study.tuning.moves import neighbours, reversals

SEARCH = "search"
SAME_PIVOTS = "the same pivots"
# A challenger goes on to the next seed while its ratio to the leader is below these.
HURDLES = (1.05, 1.0, 1 / TIMING_NOISE)
# It is spared the larger models if its ratio on this many smaller ones is this bad.
HOPELESS_MODELS, HOPELESS = 3, 1.5
# A run is given up at this many times the time of the config in use, and these seconds.
CAP_FACTOR, CAP_SECONDS = 4.0, 0.5
# Where time is not what counts, at this many times its iterations, and these more.
CAP_ITERATION_FACTOR, CAP_ITERATIONS = 10, 1000
# The ratio for a run that the challenger finishes and the leader fails.
RESCUE = 0.01


class _BudgetSpent(Exception):
    pass


class Search:
    """Sets out from `origin`. `budget` is in seconds, and `log` has how each challenger fared."""

    def __init__(
        self, session: Session, origin: Variant, by: str, budget: float, progress: Progress | None
    ) -> None:
        self.session = session
        self.origin = self.leader = origin
        self.metric = RANKINGS[by]
        self.budget = budget
        self.progress = progress
        self.spent = self.reserved = 0.0
        self.log: list[dict[str, Any]] = []
        self._paid: set[str] = set()
        self._tried = {origin.identity}
        self._first: dict[str, Row] = {}

    def survey(self, cases: Sequence[Case], workers: int) -> float:
        """Solve each model with the config in use. Return about how long that takes again."""
        seed = self.origin.config.seed
        for k in range(0, len(cases), workers):
            if self.spent > self.budget:
                raise StudyError(
                    f"the budget of {self.budget:g} s is spent after solving {k} of the "
                    f"{len(cases)} models once: raise it. The runs so far are saved."
                )
            tasks = [Task(SEARCH, case, self.origin, seed) for case in cases[k : k + workers]]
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
                for config in neighbours(lambda: self.leader.config, self.origin.config, axes):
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

    def _challenge(self, config: Config, cases: Sequence[Case]) -> None:
        challenger = self._variant(config)
        if challenger.identity in self._tried:
            return
        self._tried.add(challenger.identity)
        entry = {"variant": challenger.label, "against": self.leader.label}
        added = [one for one in choices(config) if one not in choices(self.leader.config)]
        third_party = any(map(is_third_party, added))
        ratio, objection = self._contest(challenger, sorted(cases, key=self._cost))
        if not objection:
            self.leader = self._pruned(challenger, cases)
            self._tried.add(self.leader.identity)
        outcome = objection or "took the lead"
        self.log.append(entry | {"outcome": outcome, "ratio": ratio, "third_party": third_party})

    def _contest(self, challenger: Variant, cases: Sequence[Case]) -> tuple[float | None, str]:
        """Its ratio to the leader, and why it does not take the lead, unless it does."""
        # The cheapest model goes first and alone, so a strategy that hangs costs one run.
        third = max(HOPELESS_MODELS, len(cases) // 3)
        screen = [group for group in (cases[:1], cases[1:third], cases[third:]) if group]
        pairs: list[tuple[Row, Row]] = []
        for turn, hurdle in enumerate(HURDLES):
            # The first seed only screens, against the leader's saved times. After it the leader
            # is timed again beside the challenger, or a drift in speed would pass for a gain.
            name = f"{SEARCH} {len(self.log) + 1}" if turn else SEARCH
            pairs = [] if turn == 1 else pairs
            for group in [cases] if turn else screen:
                pairs += self._race(name, challenger, self.leader, group, turn)
                for own, other in pairs:
                    if other["ok"] and not own["ok"]:
                        return None, f"{own['status']} on {own['model']}"
                ratio = self._ratio(pairs)
                if len(pairs) >= HOPELESS_MODELS and ratio > HOPELESS:
                    return ratio, "dropped"
            if _alike(pairs):
                return ratio, SAME_PIVOTS
            if ratio >= hurdle:
                return ratio, "dropped"
        return ratio, ""

    def _pruned(self, winner: Variant, cases: Sequence[Case]) -> Variant:
        """Without the changes that move no pivot, as when a later change has made one idle."""
        for config in reversals(winner.config, self.origin.config):
            plainer = self._variant(config)
            if plainer.identity not in (self.origin.identity, self.leader.identity):
                pairs = (self._race(SEARCH, plainer, winner, [case], 0) for case in cases)
                if _alike(chain.from_iterable(pairs)):
                    return self._pruned(plainer, cases)
        return winner

    def _variant(self, config: Config) -> Variant:
        return Variant(describe(config, differing(config, self.origin.config)), config)

    def _ratio(self, pairs: Sequence[tuple[Row, Row]]) -> float:
        floor = FLOORS.get(self.metric, 1.0)
        ratios = [
            max(own[self.metric], floor) / max(other[self.metric], floor) if other["ok"] else RESCUE
            for own, other in pairs
            if own["ok"]
        ]
        return geometric_mean(ratios or [1.0])

    def _race(
        self, name: str, challenger: Variant, rival: Variant, cases: Sequence[Case], turn: int
    ) -> list[tuple[Row, Row]]:
        seed = self.origin.config.seed + turn
        tasks = [
            Task(name, case, self._capped(variant, case), seed)
            for case in cases
            for variant in (challenger, rival)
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
        if variant is self.origin or not first["ok"]:
            return variant
        if self.metric != "seconds":
            most = CAP_ITERATION_FACTOR * first["iterations"] + CAP_ITERATIONS
            most = min(most, variant.config.iteration_limit or most)
            return Variant(variant.label, as_config(variant.config, iteration_limit=most))
        cap = CAP_FACTOR * first["wall_seconds"] + CAP_SECONDS
        limit = min(cap, variant.config.time_limit or cap)
        return Variant(variant.label, as_config(variant.config, time_limit=limit))

    def _cost(self, case: Case) -> float:
        """What a run takes in all, without the start of a worker that the first may include."""
        row = self._first[case.name]
        cost: float = min(row["elapsed_seconds"], 4 * row.get("wall_seconds", math.inf) + 0.01)
        return cost


def _alike(pairs: Iterable[tuple[Row, Row]]) -> bool:
    """Whether both made the same pivots on each model that either finished."""
    return all(same_course(own, other) for own, other in pairs if own["ok"] or other["ok"])
