"""What a study sets out to run."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import attrs

from pivotry.strategy.config import choices
from pivotry.strategy.option import name_of
from pivotry.study.planning import code
from pivotry.study.planning.cases import Case
from pivotry.study.planning.names import Options, changed_options, describe, differing, with_options
from pivotry.study.planning.variants import Variant
from pivotry.study.rows import REPLAY, SOLVE, strategy_key


@attrs.frozen
class Job:
    """All that a worker needs for a run, apart from the model."""

    config: bytes
    recorded: bytes | None
    """In a replay, the config whose solve is recorded."""
    seed: int
    traced: bool
    sources: dict[str, str]


@attrs.frozen(eq=False, slots=False)
class Task:
    """One run. In a replay, `recorded` is the variant whose basis changes are fed to this one."""

    experiment: str
    case: Case
    variant: Variant
    seed: int
    traced: bool = False
    recorded: Variant | None = None

    @cached_property
    def key(self) -> str:
        """Covers all that the outcome depends on, so that a saved run is reused only for itself."""
        parts = [self.experiment, self.case.name, self.case.digest, self.seed, self.traced]
        parts += [self.variant.identity, self.recorded and self.recorded.identity]
        parts.append(self.variant.versions)
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:20]

    def job(self) -> Job:
        recorded = self.recorded or self.variant
        sources = self.variant.sources | recorded.sources
        packed = self.recorded.packed if self.recorded else None
        return Job(self.variant.packed, packed, self.seed, self.traced, sources)

    def facts(self) -> dict[str, Any]:
        """The columns of its row that are known beforehand."""
        rows, columns = self.case.model.shape
        return {
            "key": self.key,
            "experiment": self.experiment,
            "mode": REPLAY if self.recorded else SOLVE,
            "model": self.case.name,
            "variant": self.variant.label,
            "seed": self.seed,
            "rows": rows,
            "columns": columns,
            "model_digest": self.case.digest,
            "code_digest": self.variant.code,
            "config": self.variant.config.to_dict() | {"seed": self.seed},
            "versions": self.variant.versions,
        }


@attrs.frozen(eq=False)
class Experiment:
    """Variants against a baseline, on some models. With `recorded`, they are replayed."""

    name: str
    cases: Sequence[Case]
    variants: Sequence[Variant]
    """The baseline is the first."""
    seeds: Sequence[int]
    recorded: Variant | None = None
    trace_all: bool = False
    """Whether every seed has its residuals taken, and not only the first."""
    by: str = "time"

    def tasks(self) -> list[Task]:
        """The variants take turns, so that a drift in the machine's speed favours none."""
        tasks = []
        for case in self.cases:
            for turn, seed in enumerate(self.seeds):
                traced = self.trace_all or turn == 0
                first = turn % len(self.variants)
                for variant in (*self.variants[first:], *self.variants[:first]):
                    tasks.append(Task(self.name, case, variant, seed, traced, self.recorded))
        return tasks

    def to_dict(self) -> dict[str, Any]:
        configs = [variant.config for variant in self.variants]
        options = changed_options(configs)
        return {
            "name": self.name,
            "mode": REPLAY if self.recorded else SOLVE,
            "models": [case.name for case in self.cases],
            "variants": [variant.label for variant in self.variants],
            "seeds": list(self.seeds),
            "by": self.by,
            "titles": {one.label: one.title or one.label for one in self.variants},
            "baseline_has": describe(configs[0], differing(*configs), options),
            "subjects": {one.label: self._subjects(one, options) for one in self.variants},
        }

    def _subjects(self, variant: Variant, options: Options) -> list[dict[str, Any]]:
        """The strategies that set a variant apart from the baseline, or that from any other.

        Where a variant only shortens one of the baseline's lists, they are what it keeps.
        """
        baseline, *rest = self.variants
        others = [choices(one.config) for one in (rest if variant is baseline else [baseline])]
        own, varied = choices(variant.config), differing(variant.config, baseline.config)
        added = [choice for choice in own if any(choice not in other for other in others)]
        return [
            {
                "key": strategy_key(choice.kind, name_of(choice.cls)),
                "title": strategy_key(choice.kind, with_options(choice, options)),
                "third_party": code.is_third_party(choice),
                "interpreted": code.is_interpreted(choice),
            }
            for choice in added or [choice for choice in own if choice.kind in varied]
        ]
