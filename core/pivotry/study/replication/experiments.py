"""The problems and the variants of the five experiments."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pivotry.strategy.config import Config, as_config
from pivotry.study.errors import StudyError
from pivotry.study.planning.cases import Case, load_cases, stem
from pivotry.study.planning.task import Experiment
from pivotry.study.planning.variants import Variant
from pivotry.study.replication.claims import DESIGNS, Design, limits_of

NETLIB = "git clone https://github.com/coin-or-tools/Data-Netlib"


def find_problems(folder: Path) -> list[Case]:
    wanted = dict.fromkeys(problem for design in DESIGNS for problem in design.problems)
    files = sorted(folder.iterdir(), reverse=True) if folder.is_dir() else []
    found = {stem(file).lower(): file for file in files if file.suffix.lower() != ".lp"}
    if missing := [problem for problem in wanted if problem not in found]:
        fault = "lacks" if folder.is_dir() else "is not a folder, and the study needs"
        raise StudyError(
            f"{folder} {fault} the Netlib problem{'s' * (len(missing) > 1)} {', '.join(missing)}."
            f"\nGet Netlib with: {NETLIB}"
        )
    return load_cases({problem: found[problem] for problem in wanted})


def experiments_on(cases: Sequence[Case], preset: Config, seeds: Sequence[int]) -> list[Experiment]:
    planned = []
    for design in DESIGNS:
        variants = [
            _variant(design, preset, label, {"name": name, **options})
            for name in (*design.variants, *design.added)
            for label, options in limits_of(name).items()
        ]
        chosen = [case for case in cases if case.name in design.problems]
        trace_all = "residual" in design.measures
        planned.append(Experiment(design.name, chosen, variants, seeds, trace_all=trace_all))
        if design.replay_limit:
            often = [*preset.refactor, {"name": "fixed-count", "limit": design.replay_limit}]
            variants = [
                Variant(one.label, as_config(one.config, refactor=often), one.title)
                for one in variants
            ]
        if design.replayed:
            planned.append(Experiment(design.name, chosen, variants, seeds, Variant("", preset)))
    return planned


def _variant(design: Design, preset: Config, label: str, strategy: dict[str, Any]) -> Variant:
    value: object = strategy
    title = f"{design.kind}={label}"
    if design.beside and label == "none":
        value, title = design.beside, f"{design.kind}={design.beside}"
    elif design.beside:
        # As in the preset, the rule for sparsity stands before the measure of error.
        value = [design.beside, strategy] if design.is_swept else [strategy, design.beside]
    return Variant(label, as_config(preset, **{design.kind: value}), title)
