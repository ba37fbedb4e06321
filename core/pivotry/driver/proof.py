"""From the engine's claim to a sure verdict, by dearer and dearer means."""

from __future__ import annotations

from pivotry.certificate import verdict
from pivotry.certificate.verdict import Verdict
from pivotry.driver.doubt import (
    agree,
    has_big_m,
    has_computed_numbers,
    is_marginal,
    is_plausible,
    is_sure,
    is_suspect,
    may_be_inherited,
    rationals_are_cheap,
)
from pivotry.driver.refinement import refine
from pivotry.driver.run import Run
from pivotry.driver.tally import Answer
from pivotry.model.model import Model
from pivotry.model.problem import Problem, Vertex
from pivotry.model.result import Status
from pivotry.strategy.config import DEFAULTS, as_config

# Errors within the working tolerances would leave doubt, and a few more iterations usually take
# them down to this.
POLISHED = 1e-9
# The pivot threshold once a claim has failed its check.
SAFE_THRESHOLD = 0.5
# The effort, in about microseconds, that rationals may take: to confirm a sure claim, on a
# small model before refinement is tried, and on any model as the last resort.
SUSPECT_BUDGET = 3e4
FIRST_BUDGET = 2e5
LAST_BUDGET = 3e6
# A violation that proved harmless excuses this many times as much, while only costs change.
NOISE_MARGIN = 8.0


def optimize(run: Run, method: str) -> tuple[Status, Vertex]:
    """Run the engine at the working tolerances, and polish an optimum that it had to look for."""
    engine, config = run.engine, run.config
    before = engine.iterations
    status = run.iterate(method, config.primal_tolerance, config.dual_tolerance)
    vertex = engine.vertex()
    if status == Status.OPTIMAL and engine.error > POLISHED and engine.iterations > before:
        primal, dual = min(config.primal_tolerance, POLISHED), min(config.dual_tolerance, POLISHED)
        budget = 100 + (engine.iterations - before) // 4
        if run.iterate("auto", primal, dual, budget) == Status.OPTIMAL:
            vertex = engine.vertex()
    return status, vertex


def make_claim(run: Run, model: Model, status: Status, vertex: Vertex) -> Answer:
    """A verdict with its check. A ray comes from the engine, which must then hold this model."""
    claim = None
    if status == Status.OPTIMAL:
        claim = verdict.optimal(model, vertex, None, run.noise)
    elif status == Status.INFEASIBLE and run.has_engine:
        claim = verdict.infeasible(model, *run.engine.farkas_ray())
    elif status == Status.UNBOUNDED and run.has_engine:
        claim = verdict.unbounded(model, vertex.x, *run.engine.improving_ray())
    return Answer(status, vertex, claim)


def prove(run: Run, model: Model, method: str) -> Answer:
    """Optimize, check and settle. The engine at work must hold this model."""
    return settle(run, model, make_claim(run, model, *optimize(run, method)))


def settle(run: Run, model: Model, answer: Answer) -> Answer:
    """A sure verdict, or else a doubtful one, a limit or a failure."""
    claim = answer.verdict
    if answer.status == Status.ITERATION_LIMIT:
        return answer
    sure = claim is not None and is_sure(claim)
    if claim is not None and sure and not is_suspect(model, claim):
        return answer
    settled = _look_closer(run, model, answer, sure)
    if claim is None or settled.verdict is None or not may_be_inherited(claim):
        return settled
    if settled.status == Status.INFEASIBLE and has_computed_numbers(model):
        # As when a row holds the objective to an optimum that an earlier solve has found.
        return answer._replace(doubtful=not is_marginal(model, settled.verdict))
    if not (settled.doubtful or rationals_are_cheap(model)) and agree(settled.verdict, claim):
        run.note_noise(NOISE_MARGIN * claim.accuracy.violation)
    return settled


def _look_closer(run: Run, model: Model, answer: Answer, sure: bool) -> Answer:
    """Rationals where they are cheap, refinement and the remedies, and rationals at last."""
    big_m = answer.verdict is not None and has_big_m(answer.verdict)
    budget = SUSPECT_BUDGET if sure and not big_m else FIRST_BUDGET
    if run.has_engine and not answer.holds:
        run.distrust_engine(SAFE_THRESHOLD)
    exact = (
        _try_rationals(run, model, answer, budget) if big_m or rationals_are_cheap(model) else None
    )
    if exact is None and sure:
        return answer
    if exact is not None and not _may_be_artefact(model, exact, answer):
        return exact
    best, final = _try_floating_point(run, model, answer, remedies=exact is None)
    if sure and not final:
        best, final = answer, True
    if exact is None and not final:
        exact = _try_rationals(run, model, best, LAST_BUDGET)
    if exact is None:
        return best._replace(doubtful=not final and best.verdict is not None)
    return _choose(model, exact, best, final) if _may_be_artefact(model, exact, best) else exact


def _try_rationals(run: Run, model: Model, answer: Answer, budget: float) -> Answer | None:
    from pivotry.driver.rationals import settle_exactly

    return settle_exactly(run, model, answer, budget)


def _may_be_artefact(model: Model, exact: Answer, claimed: Answer) -> bool:
    """Whether the exact answer may owe itself to the last digits of computed numbers, as when
    0.1 + 0.2 must be at most 0.3. Refinement, which allows for those, then has a say.
    """
    if exact.verdict is None:
        return False
    confirmed = claimed.verdict and claimed.holds and agree(exact.verdict, claimed.verdict)
    return not confirmed and has_computed_numbers(model)


def _choose(model: Model, exact: Answer, rounded: Answer, sure: bool) -> Answer:
    """Between the answer for the numbers as they stand, and one that allows for their rounding."""
    assert exact.verdict is not None
    if rounded.verdict is not None and is_marginal(model, exact.verdict):
        return rounded._replace(doubtful=not sure)
    return rounded._replace(doubtful=True) if sure else exact


def _try_floating_point(
    run: Run, model: Model, answer: Answer, remedies: bool
) -> tuple[Answer, bool]:
    """Refine, and while no claim is even plausible, try the remedies. Returns the best answer, and
    whether it is final.
    """
    problem, best = Problem.from_model(model), _better(None, answer)
    if not run.has_engine:
        run.start(run.scale(problem), answer.vertex)
    for remedy in [None, *_remedies(run)]:
        if remedy is not None:
            if best.holds or not remedies:
                break
            words, keys, keep_basis = remedy
            run.announce_remedy(f"no answer passed the check, so the solve went on {words}")
            config = as_config(run.config, **{"pivot_threshold": SAFE_THRESHOLD, **keys})
            run.start(run.scale(problem, config), best.vertex if keep_basis else None)
            answer = make_claim(run, model, *optimize(run, config.method))
            if answer.status == Status.ITERATION_LIMIT or (
                answer.verdict and is_sure(answer.verdict)
            ):
                return answer, True
            best = _better(best, answer)
        answer, sure = refine(run, model)
        if sure or answer.status == Status.ITERATION_LIMIT:
            return answer, True
        best = _better(best, answer)
    return best, False


def _better(old: Answer | None, new: Answer) -> Answer:
    """The new answer, unless the old one is nearer to a proof. An implausible claim is dropped."""
    if new.verdict is None or not is_plausible(new.verdict):
        new = Answer(Status.NUMERICAL_FAILURE, new.vertex)
    return old if old is not None and _rank(old.verdict) > _rank(new.verdict) else new


def _rank(claim: Verdict | None) -> int:
    return 0 if claim is None else 1 + claim.check.holds


def _remedies(run: Run) -> list[tuple[str, dict[str, object], bool]]:
    """What to say, what to change, and whether to go on from the basis reached."""
    usual = {"scaler": DEFAULTS["scaler"]}
    other = {"scaler": "none"} if run.config.scaler.name == DEFAULTS["scaler"] else usual
    method = "dual" if run.config.method == "primal" else "primal"
    # The start may be what led astray, and another run of it would be dear.
    plain = {"start": DEFAULTS["start"][0]}
    usual, other = usual | plain, other | plain
    return [
        ("with other scaling", {**other, "method": "auto"}, True),
        (f"by the {method} method from the start", {**usual, "method": method}, False),
        ("from the start with other scaling", {**other, "seed": run.config.seed ^ 1}, False),
    ]
