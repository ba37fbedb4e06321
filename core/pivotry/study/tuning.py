"""`study tune`: search on some models, confirm on fresh runs, and write the config."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from pivotry.formats.output import write_text
from pivotry.strategy.config import Config
from pivotry.strategy.kinds import KINDS
from pivotry.study import sections
from pivotry.study.cases import Case
from pivotry.study.document import Document, Listing, Section, Table, counted
from pivotry.study.errors import StudyError
from pivotry.study.folder import TUNED
from pivotry.study.measure import Row
from pivotry.study.search import HURDLES, SEARCH, Search
from pivotry.study.session import Progress, Session, seeds_from
from pivotry.study.statistics import Comparison, number
from pivotry.study.task import Experiment
from pivotry.study.variants import DEFAULTS, Axes, Variant, default_strategies

FRESH, LEFT_OUT = "fresh runs", "left out"
TUNED_LABEL = "tuned"
# From this many models on, one in three is kept from the search.
ENOUGH_MODELS = 6
# The most of the budget that the fresh runs may take, and the fewest seeds that give an interval.
FRESH_SHARE, FEWEST_SEEDS = 0.4, 2
_HEADER = "# Written by pivotry study tune.\n"


def conduct(
    session: Session,
    cases: Sequence[Case],
    starts: Sequence[Config],
    axes: Axes | None,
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
    defaults = Variant(DEFAULTS, default_strategies(start))
    search = Search(session, defaults, budget, progress)

    one_seed = 2 * search.survey(cases, max(len(session.workers.names()), 1))
    # The first seed is traced too, which takes about as long again.
    seeds = min(seeds, max(FEWEST_SEEDS, int(FRESH_SHARE * budget / one_seed) - 1))
    search.reserved = one_seed * (seeds + 1)
    finished = search.run(searched, starts, axes)

    best = search.leader
    if best is defaults:
        # Nothing to confirm, but the report still shows how the defaults behave.
        fresh = [Experiment(FRESH, by_size[:1], [defaults], [start.seed])]
    else:
        pair = [defaults, Variant(TUNED_LABEL, best.config)]
        unseen = seeds_from(start, len(HURDLES) + seeds)[len(HURDLES) :]
        groups = {FRESH: searched, LEFT_OUT: left_out}
        fresh = [Experiment(name, group, pair, unseen) for name, group in groups.items() if group]
    session.plan["experiments"] = [experiment.to_dict() for experiment in fresh]
    search.measure([task for experiment in fresh for task in experiment.tasks()])

    confirmed = best is not defaults and _judge(session.plan, session.rows(), best.label)[0]
    text = to_toml((best if confirmed else defaults).config)
    session.plan["search"] = {
        "best": best.label,
        "budget": budget,
        "finished": finished,
        "log": search.log,
        "models": len(cases),
        "toml": text,
    }
    write_text(path, [text])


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


def _comparisons(plan: Mapping[str, Any], rows: Sequence[Row]) -> list[Comparison]:
    return [Comparison(one, rows, one["name"] == FRESH) for one in plan["experiments"]]


def _judge(plan: Mapping[str, Any], rows: Sequence[Row], best: str) -> tuple[bool, list[str]]:
    """Whether the search's winner is to be kept, and why."""
    fresh, *others = _comparisons(plan, rows)
    gain = fresh.ratio(TUNED_LABEL, "seconds")
    unseen = others[0].ratio(TUNED_LABEL, "seconds") if others else None
    taken = f"On fresh runs it takes {sections.speed(gain)}." if gain else "It has no time."
    keep = False
    if any(one.failed_alone(TUNED_LABEL) for one in (fresh, *others)):
        sentences = [f"Keep the defaults: the search's best, {best}, fails runs that they finish."]
    elif fresh.failed_alone(DEFAULTS):
        keep, sentences = True, [f"Use {best}: it finishes runs that the defaults fail."]
    elif gain is None or not gain.is_lower:
        sentences = [f"Keep the defaults: the gain of the search's best, {best}, is only noise."]
        sentences.append(taken)
    elif unseen and unseen.is_higher:
        sentences = [f"Keep the defaults: the search's best, {best}, loses on other models.", taken]
    else:
        keep, sentences = True, [f"Use {best}: it is {1 - gain.value:.0%} faster.", taken]
    if unseen:
        models = counted(len(others[0].models), "model")
        noise = "" if unseen.is_lower or unseen.is_higher else ", which is within the noise"
        sentences.append(f"On {models} left out of the search: {sections.speed(unseen)}{noise}.")
    elif not others:
        sentences.append(
            f"With fewer than {ENOUGH_MODELS} models none is left out of the search, "
            "so this says nothing about other models."
        )
    return keep, sentences


def report(plan: Mapping[str, Any], rows: Sequence[Row]) -> Document:
    if "search" not in plan:
        sentence = "The search is unfinished. The same command resumes it."
        return Document("Pivotry study: tuning", [sentence], [], sections.failure_sections(rows))
    search = plan["search"]
    comparisons = _comparisons(plan, rows)
    tried = counted(len(search["log"]), "combination")
    summary = []
    if search["best"] != DEFAULTS:
        conclusion = _judge(plan, rows, search["best"])[1]
        captions = ("Fresh runs on the models of the search. ", "Models left out of the search. ")
        for comparison, caption in zip(comparisons, captions, strict=False):
            summary.append(sections.ratio_table(comparison, caption))
    elif search["log"]:
        conclusion = [f"Keep the defaults: of {tried} tried, none is faster beyond the noise."]
    else:
        conclusion = ["Nothing was tried, so the config holds the defaults."]
    ending = "found no more to try" if search["finished"] else "ran out of time: raise the budget"
    conclusion.append(f"The search tried {tried} within {search['budget']:g} s, and {ending}.")
    if failed := [row for row in rows if not row["ok"]]:
        during = sum(row["experiment"].startswith(SEARCH) for row in failed)
        conclusion.append(f"{counted(len(failed), 'run')} failed, {during} of them in the search.")
    log = [
        [
            one["variant"],
            one["against"],
            number(one["ratio"]) if one["ratio"] else "-",
            one["outcome"],
        ]
        for one in search["log"]
    ]
    caption = "Each challenger's time over the leader's. A winner's is flattered by its luck."
    steps = Table(caption, ["Challenger", "Leader", "Time", "Outcome"], log, (0, 1, 3))
    return Document(
        f"Pivotry study: tuning for {counted(search['models'], 'model')}",
        [*conclusion, *sections.cautions(plan, rows)],
        summary,
        [
            Section(TUNED, [Listing(search["toml"])]),
            Section("The search", [steps]),
            *sections.failure_sections(rows),
            *sections.details(comparisons[0]),
            sections.method_section(rows),
        ],
    )
