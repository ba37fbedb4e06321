"""Experiments that compare strategies, and their reports. They need `pivotry[study]`.

Each writes its results to the folder `out`, and resumes from what that holds. It runs in `jobs`
local processes, or on the Dask cluster at `scheduler`, and calls `progress(done, total)`.

Each part uses only those on the lines below its own. A test holds the source to this diagram.

    __init__             | the public functions
    results              | a study as read from its folder
    replication  tuning  | the paper's experiments; the search for a config
    reports              | conclusions, tables and figures
    running  statistics  | workers and the folder; ratios with their uncertainty
    planning  measuring  | what is to be run; one run
    errors  rows         | what stops a study; the record of a run
"""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pivotry.errors import ConfigError
from pivotry.pickling import publish
from pivotry.strategy.config import Config, as_config
from pivotry.strategy.kinds import KINDS
from pivotry.strategy.option import Option
from pivotry.study.errors import StudyError, require_extra
from pivotry.study.planning import variants
from pivotry.study.planning.cases import FilePath, Models, load_cases
from pivotry.study.planning.task import Experiment
from pivotry.study.planning.variants import Variant, Vary
from pivotry.study.replication.experiments import experiments_on, find_problems
from pivotry.study.results import Study
from pivotry.study.rows import RANKINGS
from pivotry.study.running.session import BUDGET, SEEDS, Progress, limited, open_session, seeds_from
from pivotry.study.tuning.conduct import conduct

__all__ = ["Study", "StudyError", "load", "paper", "run", "tune"]
publish(__name__, [Study, StudyError])

# What a replay can vary: the rest decides the pivots, which are the recording's.
_REPLAYABLE = (*(key for key, kind in KINDS.items() if kind.replayed), "pivot_threshold")
_BY = Option("time", choices=tuple(RANKINGS))


def run(
    models: Models,
    vary: Vary,
    out: FilePath,
    *,
    config: Config | Mapping[str, Any] | None = None,
    separately: bool = False,
    replay: bool = False,
    by: str = "time",
    seeds: int = SEEDS,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **keys: Any,
) -> Study:
    """Cross what `vary` lists over the models. `config` and the keywords set all the rest.

    `separately` changes one thing at a time. With `replay`, every variant is fed the basis changes
    of a solve with that config. `by` is what to rank by: "time", "work" or "iterations".
    """
    require_extra()
    by = _BY.validate(by, "by")
    base = limited(as_config(config, **keys))
    crossed = variants.cross(base, vary, separately)
    if replay:
        _require_replayable(base, crossed, by)
    recorded = Variant("", base) if replay else None
    cases = load_cases(models)
    experiment = Experiment("run", cases, crossed, seeds_from(base, seeds), recorded, by=by)
    with open_session("run", out, jobs, scheduler) as session:
        session.conduct([experiment], progress)
    return _reported(out)


def paper(
    folder: FilePath,
    out: FilePath,
    *,
    seeds: int = SEEDS,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Study:
    """Repeat the paper's five experiments on its Netlib problems, which `folder` holds."""
    require_extra()
    cases = find_problems(Path(folder))
    preset = limited(Config(preset="paper", presolve=False, time_limit=time_limit))
    experiments = experiments_on(cases, preset, seeds_from(preset, seeds))
    with open_session("paper", out, jobs, scheduler) as session:
        session.conduct(experiments, progress)
    return _reported(out)


def tune(
    models: Models,
    out: FilePath,
    *,
    budget: float = BUDGET,
    vary: Vary | None = None,
    by: str = "time",
    config: Config | Mapping[str, Any] | None = None,
    seeds: int = SEEDS,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **keys: Any,
) -> Study:
    """Search for `budget` seconds for the best config, and write it as `pivotry.toml`.

    The search starts from `config` and the keywords, and keeps to `vary` if that is given. `by` is
    what to save: "time", "work" or "iterations".
    """
    require_extra()
    by = _BY.validate(by, "by")
    budget = Option(BUDGET, above=0).validate(budget, "budget")
    start = limited(as_config(config, **keys))
    axes = variants.axes(vary) if vary else None
    starts = [one.config for one in variants.cross(start, vary, True)] if vary else [start]
    count, cases = len(seeds_from(start, seeds)), load_cases(models)
    with open_session("tune", out, jobs, scheduler) as session:
        conduct(session, cases, starts, axes, by, budget, count, progress)
    return _reported(out)


def load(folder: FilePath) -> Study:
    """The results that a study has left in a folder."""
    return Study(Path(folder))


def _reported(out: FilePath) -> Study:
    study = load(out)
    study.write_report()
    return study


def _require_replayable(base: Config, crossed: list[Variant], by: str) -> None:
    if by == "iterations":
        raise ConfigError("a replay cannot rank by iterations, as every variant makes the same")
    usual = base.to_dict()
    for variant in crossed:
        for key, value in variant.config.to_dict().items():
            if key not in _REPLAYABLE and value != usual[key]:
                raise ConfigError(f"a replay cannot vary {key}, only {', '.join(_REPLAYABLE)}")
