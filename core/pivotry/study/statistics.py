"""Ratios between variants, with their uncertainty, and performance profiles."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from pivotry.model.arrays import Floats
from pivotry.study.rows import RANKINGS, Row, same_course

CONFIDENCE = 0.95
RESAMPLES = 2000
# Two programs that do the same work differ by this much in time, from their layout in memory.
TIMING_NOISE = 1.03

# A ratio needs positive values, so a smaller one counts as this. Growth can even be negative.
FLOORS = {
    "seconds": 1e-7,
    "seconds_per_iteration": 1e-10,
    "residual_scaled": 1e-18,
    "residual_original": 1e-18,
    "mean_growth_percent": 0.01,
}


@attrs.frozen
class Ratio:
    """A geometric mean with its interval, which is from 0 to infinity if nothing is known."""

    value: float
    low: float
    high: float

    @property
    def is_lower(self) -> bool:
        return self.high < 1 and self.value < 1 / TIMING_NOISE

    @property
    def is_higher(self) -> bool:
        return self.low > 1 and self.value > TIMING_NOISE

    def interval(self) -> str:
        return f"{number(self.low)} to {number(self.high)}" if self.low > 0 else "no interval"

    def __str__(self) -> str:
        return f"{number(self.value)} ({self.interval()})"


def number(value: float) -> str:
    """Two decimals for the usual ratio, and two digits for an extreme one."""
    if 0.1 <= abs(value) < 10:
        return f"{value:.2f}"
    return f"{value:,.0f}" if 10 <= abs(value) < 1e5 else f"{value:#.2g}"


def mean_ratio(logs: Sequence[Sequence[float]], fixed_models: bool = False) -> Ratio:
    """From each model's logarithms of ratios, one for each seed. Every model weighs the same.

    The bootstrap draws models, and then seeds within each. With `fixed_models` it draws only seeds.
    """
    from scipy.special import ndtri, stdtrit

    groups = [np.asarray(group, float) for group in logs]
    center = float(np.mean([group.mean() for group in groups]))
    size = sum(map(len, groups))
    freedom = size - (len(groups) if fixed_models else 1)
    if freedom < 1:
        return Ratio(math.exp(center), 0.0, math.inf)
    random = np.random.RandomState(0)
    means = np.array([random.choice(g, (RESAMPLES, len(g))).mean(axis=1) for g in groups])
    if not fixed_models:
        drawn = random.randint(len(groups), size=means.shape)
        means = means[drawn, random.randint(RESAMPLES, size=means.shape)]
    tail = (1 + CONFIDENCE) / 2
    ends = np.quantile(means.mean(axis=0), [1 - tail, tail]) - center
    # On few runs the percentiles lie too close together, by what Student's t would add.
    ends *= stdtrit(freedom, tail) / ndtri(tail) * math.sqrt(size / freedom)
    low, high = np.exp(np.clip(center + ends, -700, 700))
    value = math.exp(center)
    return Ratio(value, min(float(low), value), max(float(high), value))


class Comparison:
    """The runs of one experiment. A ratio pairs runs of the same model and seed.

    `fixed_models` is for a question about these very models, and not about others like them.
    """

    def __init__(
        self, plan: Mapping[str, Any], rows: Iterable[Row], fixed_models: bool = False
    ) -> None:
        self.fixed_models = fixed_models
        self.name: str = plan["name"]
        self.mode: str = plan["mode"]
        self.models: list[str] = plan["models"]
        self.variants: list[str] = plan["variants"]
        self.seeds: list[int] = plan["seeds"]
        self.baseline = self.variants[0]
        # Older folders have none of the next four.
        self.by: str = plan.get("by", "time")
        self.baseline_has: str = plan.get("baseline_has", "")
        self._titles: Mapping[str, str] = plan.get("titles", {})
        self._subjects: Mapping[str, list[dict[str, Any]]] = plan.get("subjects", {})
        self.metric = RANKINGS[self.by]
        self.rows = [
            row for row in rows if (row["experiment"], row["mode"]) == (self.name, self.mode)
        ]
        self._runs = {(row["variant"], row["model"], row["seed"]): row for row in self.rows}
        self._ratios: dict[object, Ratio | None] = {}

    def runs(self, variant: str, model: str) -> list[Row]:
        found = (self._runs.get((variant, model, seed)) for seed in self.seeds)
        return [row for row in found if row is not None]

    def title(self, variant: str) -> str:
        return self._titles.get(variant, variant)

    @property
    def baseline_name(self) -> str:
        """For sentences, which would be lost in the name of a combination."""
        return "the baseline" if " / " in self.baseline_has else self.title(self.baseline)

    def subjects(self, variant: str, trait: str = "title") -> list[str]:
        """The strategies under study in a variant: all, or the `third_party` or `interpreted`."""
        return [one["title"] for one in self._subjects.get(variant, ()) if one[trait]]

    def actions(self, variant: str, models: Sequence[str] = ()) -> dict[str, list[int]]:
        """How often each strategy under study acted, in each run that has a count."""
        rows = [row for model in models or self.models for row in self.runs(variant, model)]
        counts = [row.get("actions") or {} for row in rows]
        return {
            one["title"]: [count[one["key"]] for count in counts if one["key"] in count]
            for one in self._subjects.get(variant, ())
        }

    def idle(self, variant: str, models: Sequence[str] = ()) -> list[str]:
        """The strategies under study in a variant that never acted."""
        actions = self.actions(variant, models)
        return [title for title, counts in actions.items() if counts and not any(counts)]

    def untested(self, variant: str, models: Sequence[str] = ()) -> bool:
        """Whether a variant has strategies under study, and none of them ever acted."""
        return 0 < len(self.idle(variant, models)) == len(self.actions(variant, models))

    def follows_baseline(self, variant: str, models: Sequence[str] = ()) -> bool:
        """Whether every run made the same pivots as the baseline's."""
        rows = [row for model in models or self.models for row in self.runs(variant, model)]
        twins = [self._runs.get((self.baseline, row["model"], row["seed"])) for row in rows]
        pairs = zip(rows, twins, strict=True)
        return bool(rows) and all(twin and same_course(row, twin) for row, twin in pairs)

    def failures(self, variant: str, models: Sequence[str] = ()) -> list[Row]:
        rows = (row for model in models or self.models for row in self.runs(variant, model))
        return [row for row in rows if not row["ok"]]

    def failed_alone(self, variant: str) -> bool:
        """Whether it failed a run that another variant finished."""
        return any(
            self._value(other, row["model"], row["seed"], "seconds") is not None
            for row in self.failures(variant)
            for other in self.variants
        )

    def causes(self, variant: str) -> str:
        counts = Counter(row["status"] for row in self.failures(variant))
        return ", ".join(f"{count} {status}" for status, count in counts.most_common())

    def ratio(
        self,
        variant: str,
        metric: str,
        baseline: str | None = None,
        models: Sequence[str] = (),
    ) -> Ratio | None:
        """Over the runs that both finished, so show it only beside their failures."""
        baseline = self.baseline if baseline is None else baseline
        key = variant, metric, baseline, tuple(models)
        if key not in self._ratios:
            logs = []
            for model in models or self.models:
                pairs = [
                    [self._value(one, model, seed, metric) for one in (variant, baseline)]
                    for seed in self.seeds
                ]
                logs.append([math.log(own / base) for own, base in pairs if own and base])
            logs = [group for group in logs if group]
            self._ratios[key] = mean_ratio(logs, self.fixed_models) if logs else None
        return self._ratios[key]

    def typical(self, variant: str, model: str, metric: str) -> float | None:
        """The median over the seeds that finished."""
        rows = self.runs(variant, model)
        values = [row[metric] for row in rows if row["ok"] and row.get(metric) is not None]
        return float(np.median(values)) if values else None

    def profile(self, metric: str) -> dict[str, Floats]:
        """Dolan and Moré's: each variant's sorted ratios to the best on each model and seed.

        A failure's ratio is infinite.
        """
        costs = np.array(
            [
                [
                    self._value(variant, model, seed, metric) or math.inf
                    for model in self.models
                    for seed in self.seeds
                ]
                for variant in self.variants
            ]
        )
        best = costs.min(axis=0)
        ratios = np.sort(costs / np.where(np.isfinite(best), best, 1.0))
        return dict(zip(self.variants, ratios, strict=True))

    def _value(self, variant: str, model: str, seed: int, metric: str) -> float | None:
        row = self._runs.get((variant, model, seed))
        value = row.get(metric) if row and row["ok"] else None
        if value is None or not math.isfinite(value):
            return None
        return float(max(value, FLOORS.get(metric, 1.0)))
