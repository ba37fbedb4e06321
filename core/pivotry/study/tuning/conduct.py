"""The course of `study tune`, from the first solve to the config that it writes."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from pathlib import Path

from pivotry.formats.output import write_text
from pivotry.strategy.config import Config
from pivotry.strategy.kinds import KINDS
from pivotry.study.errors import StudyError
from pivotry.study.planning.cases import Case
from pivotry.study.planning.task import Experiment
from pivotry.study.planning.variants import Axes, Variant, in_use
from pivotry.study.running.folder import TUNED
from pivotry.study.running.session import Progress, Session, seeds_from
from pivotry.study.tuning.confirmation import (
    ENOUGH_MODELS,
    FRESH,
    LEFT_OUT,
    TUNED_LABEL,
    judge,
)
from pivotry.study.tuning.search import HURDLES, Search

# The most of the budget that the fresh runs may take, and the fewest seeds that give an interval.
FRESH_SHARE, FEWEST_SEEDS = 0.4, 2
_HEADER = "# Written by pivotry study tune.\n"


def conduct(
    session: Session,
    cases: Sequence[Case],
    starts: Sequence[Config],
    axes: Axes | None,
    by: str,
    budget: float,
    seeds: int,
    progress: Progress | None,
) -> None:
    """`starts` are the config in use, and then any others that the search must try."""
    start, path = starts[0], session.folder / TUNED
    if path.exists() and not path.read_bytes().startswith(_HEADER.encode()):
        raise StudyError(f"{path} was not written by a study, and would be lost: move it away")
    by_size = sorted(cases, key=lambda case: (case.size, case.digest))
    left_out = by_size[1::3] if len(cases) >= ENOUGH_MODELS else []
    searched = [case for case in cases if case not in left_out]
    origin = in_use(start)
    search = Search(session, origin, by, budget, progress)

    one_seed = 2 * search.survey(cases, max(len(session.workers.names()), 1))
    # The first seed is traced too, which takes about as long again.
    seeds = min(seeds, max(FEWEST_SEEDS, int(FRESH_SHARE * budget / one_seed) - 1))
    search.reserved = one_seed * (seeds + 1)
    finished = search.run(searched, starts, axes)

    best = search.leader
    if best is origin:
        # Nothing to confirm, but the report still shows how the config in use behaves.
        fresh = [Experiment(FRESH, by_size[:1], [origin], [start.seed], by=by)]
    else:
        pair = [origin, Variant(TUNED_LABEL, best.config, best.label)]
        unseen = seeds_from(start, len(HURDLES) + seeds)[len(HURDLES) :]
        groups = {FRESH: searched, LEFT_OUT: left_out}
        fresh = [
            Experiment(name, group, pair, unseen, by=by) for name, group in groups.items() if group
        ]
    session.plan["experiments"] = [experiment.to_dict() for experiment in fresh]
    search.measure([task for experiment in fresh for task in experiment.tasks()])

    confirmed = best is not origin and judge(session.plan, session.rows(), best.label)[0]
    text = to_toml((best if confirmed else origin).config)
    session.plan["search"] = {
        "best": best.label,
        "budget": budget,
        "finished": finished,
        "log": search.log,
        "models": len(cases),
        "toml": text,
    }
    _keep_earlier(path, text)
    write_text(path, [text])


def _keep_earlier(path: Path, text: str) -> None:
    """Copy a config that `text` is about to replace: it may have been edited since it was tuned."""
    if path.exists() and (earlier := path.read_bytes()).splitlines() != text.encode().splitlines():
        copies = (path.with_name(f"{path.name}.{number}") for number in count(1))
        next(copy for copy in copies if not copy.exists()).write_bytes(earlier)


def to_toml(config: Config) -> str:
    """Every strategy with all its options, and the settings that are not the usual ones."""
    import tomli_w

    usual = Config().to_dict()
    keys = {
        key: value
        for key, value in config.to_dict().items()
        if key in KINDS or (value != usual[key] and key not in ("seed", "time_limit"))
    }
    return _HEADER + tomli_w.dumps(keys)
