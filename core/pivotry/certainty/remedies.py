"""From a claim to a sure verdict, by dearer and dearer means."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from pivotry.certainty.answer import Answer, Grade, Solving
from pivotry.certainty.claims import make_claim, optimize
from pivotry.certainty.margins import hangs_on_rounding
from pivotry.certainty.refinement import refine
from pivotry.model.model import Model
from pivotry.model.problem import Problem
from pivotry.model.result import Status
from pivotry.strategy.config import DEFAULTS, as_config

# The pivot threshold once a claim has failed its check.
SAFE_THRESHOLD = 0.5
# The effort, in about microseconds, that rationals may take: before other settings are tried, as
# the last resort against doubt, and as the last resort against having no answer at all.
FIRST_BUDGET = 2e5
LAST_BUDGET = 3e6
UTMOST_BUDGET = 3e7


def prove(run: Solving, model: Model, method: str) -> Answer:
    """Optimize, grade and settle. The engine at work must hold this model."""
    return settle(run, model, make_claim(run, model, *optimize(run, method)))


def settle(run: Solving, model: Model, best: Answer) -> Answer:
    """A sure verdict, or else the best of the doubtful ones, a limit or a failure."""
    if best.grade == Grade.SURE or best.status == Status.ITERATION_LIMIT:
        return best
    if run.has_engine and not best.holds:
        run.distrust_engine(SAFE_THRESHOLD)
    near, refutation = best.vertex, None
    for remedy in REMEDIES:
        if (answer := remedy(run, model, best)) is None:
            continue
        if hangs_on_rounding(model, answer, near):
            refutation = answer if answer.grade == Grade.SURE else refutation
        elif answer.grade == Grade.SURE or answer.status == Status.ITERATION_LIMIT:
            return answer
        elif answer.grade >= best.grade:
            best = answer
        if refutation and best.grade and best.status == Status.OPTIMAL:
            return best
    return refutation or (best if best.grade else Answer(Status.NUMERICAL_FAILURE, best.vertex))


def _rationals(last: bool, run: Solving, model: Model, best: Answer) -> Answer | None:
    from pivotry.certainty.rationals import settle_exactly

    budget = FIRST_BUDGET if not last else LAST_BUDGET if best.grade else UTMOST_BUDGET
    return settle_exactly(run, model, best, None if run.config.exact else budget)


def _other_settings(turn: int, run: Solving, model: Model, best: Answer) -> Answer | None:
    """They can find a claim where none holds, but make none surer."""
    if best.holds:
        return None
    usual = DEFAULTS["scaler"]
    other = "none" if run.config.scaler.name == usual else usual
    method = "dual" if run.config.method == "primal" else "primal"
    words, keys = [
        ("with other scaling", {"scaler": other, "method": "auto"}),
        (f"by the {method} method from the start", {"scaler": usual, "method": method}),
        ("from the start with other scaling", {"scaler": other, "seed": run.config.seed ^ 1}),
    ][turn]
    run.announce_remedy(f"no answer passed the check, so the solve went on {words}")
    # The start may be what led astray, and another run of it would be dear.
    config = as_config(
        run.config, pivot_threshold=SAFE_THRESHOLD, start=DEFAULTS["start"][0], **keys
    )
    run.restart(Problem.from_model(model), None if turn else best.vertex, config)
    answer = make_claim(run, model, *optimize(run, config.method))
    if answer.grade == Grade.SURE or answer.status == Status.ITERATION_LIMIT:
        return answer
    refined = refine(run, model, answer)
    return refined if refined.grade >= answer.grade else answer


# Each goes on from the best answer so far, and gives another, or None.
REMEDIES: tuple[Callable[[Solving, Model, Answer], Answer | None], ...] = (
    refine,
    partial(_rationals, False),
    *(partial(_other_settings, turn) for turn in range(3)),
    partial(_rationals, True),
)
