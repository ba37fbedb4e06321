"""The search is given made-up times, so that its decisions do not depend on the machine."""

import pickle
import random

import pytest

import pivotry
from pivotry import study
from pivotry.study.rows import CRASHED
from pivotry.study.running import pool
from study_helpers import journal, random_model

pytestmark = pytest.mark.usefixtures("no_figures")

MODELS = [random_model(seed, 5, 9 + seed) for seed in range(6)]
LEFT_OUT = ("m1", "m4")
RUN_SECONDS = 0.1


@pytest.fixture
def tune(monkeypatch, out):
    """Tune where a run takes `cost(config, model, seed)` times a little noise. None fails.

    No two configs make the same pivots, unless `work(config)` says so.
    """

    def tune(cost, models=MODELS, work=None, **keys):
        def measure(workers, name, job, case):
            config = pickle.loads(job.config).to_dict()
            seconds = cost(config, case.name, job.seed)
            row = {"worker": name, "host": "here", "elapsed_seconds": RUN_SECONDS}
            if seconds is None:
                return row | {"status": CRASHED, "ok": False}
            seconds *= random.Random(f"{config['updater']}{case.name}{job.seed}").uniform(
                0.99, 1.01
            )
            times = {"seconds": seconds, "wall_seconds": seconds, "iterations": 5}
            times["work"] = work(config) if work else hash(repr(config | {"time_limit": 0})) % 10**9
            return row | times | {"status": "optimal", "ok": True}

        monkeypatch.setattr(pool, "_measure", measure)
        results = study.tune(models, out, **{"budget": 1000} | keys)
        return results, pivotry.Config.from_file(out / "pivotry.toml")

    return tune


def is_reid(config):
    return config["updater"]["name"] == "reid"


def test_it_finds_a_combination_and_confirms_it_on_runs_and_models_of_its_own(tune):
    def cost(config, model, seed):
        policy = config["refactor"][0]
        limit = policy["limit"] if policy["name"] == "fixed-count" else 0
        return (0.8 if is_reid(config) else 1) * {0: 1, usual: 0.9, usual * 2: 0.5}.get(limit, 2)

    usual = pivotry.Config(refactor="fixed-count").refactor[0].options["limit"]
    results, config = tune(cost)
    assert config == pivotry.Config(
        updater="reid", refactor={"name": "fixed-count", "limit": usual * 2}
    )
    assert "it is 60% faster" in results.conclusion
    assert "On 2 models left out of the search: 0.40 times" in results.conclusion
    runs = {name: set() for name in ("search", "fresh runs", "left out")}
    for row in results.rows:
        if row["variant"] != "defaults":
            runs[row["experiment"].rstrip(" 0123456789")].add((row["model"], row["seed"]))
    assert not runs["search"] & runs["fresh runs"]
    assert not {model for model, _ in runs["search"]} & {model for model, _ in runs["left out"]}


@pytest.mark.parametrize(
    ("reid", "words"),
    [
        (lambda model, seed: 1, "none is faster beyond the noise"),
        (lambda model, seed: 0.7 if seed < 3 else 1, "is only noise"),
        (lambda model, seed: 1.5 if model in LEFT_OUT else 0.7, "loses on other models"),
        (lambda model, seed: None if seed == 4 else 0.5, "fails runs that they finish"),
        (lambda model, seed: None, "1 run failed, 1 of them in the search"),
    ],
)
def test_the_defaults_stay_unless_the_gain_is_real(tune, reid, words):
    results, config = tune(lambda c, *run: reid(*run) if is_reid(c) else 1, vary="updater")
    assert results.conclusion.startswith("Keep the defaults")
    assert words in results.conclusion
    assert config == pivotry.Config()


class Every(pivotry.RefactorPolicy):
    name = "every"
    updates = pivotry.Option(1)
    idle = pivotry.Option(1)

    def due(self, stats):
        return stats.updates >= self.updates


def test_a_slow_plugin_is_tuned_against_the_config_in_use(tune):
    def cost(config, model, seed):
        return {1: 40, 5: 20, 20: 10}.get(config["refactor"][0].get("updates"), 1)

    pivotry.register(Every)
    results, config = tune(cost, refactor="every", vary="every.updates=5,20")
    assert config == pivotry.Config(refactor={"name": "every", "updates": 20})
    assert results.conclusion.startswith("Use refactor=every(updates=20): it is 75% faster.")
    results, config = tune(cost, refactor={"name": "every", "updates": 20}, vary="every.updates=5")
    assert config == pivotry.Config(refactor={"name": "every", "updates": 20})
    assert results.conclusion.startswith("Keep the config in use")


def test_a_change_that_leaves_every_pivot_the_same_is_not_recommended(tune):
    results, config = tune(lambda c, *run: 0.5 if is_reid(c) else 1, work=len, vary="updater")
    assert config == pivotry.Config()
    assert "none changes a pivot" in results.conclusion


def test_a_plugin_that_changes_no_pivot_is_named_however_many_do_not(tune):
    pivotry.register(Every)
    results, _ = tune(lambda *run: 1, work=len, vary=["scaler", "refactor=every"])
    assert "left every pivot the same: refactor=every, scaler=" in results.conclusion


def test_a_strategy_that_never_acts_is_not_recommended(out):
    pivotry.register(Every)
    results = study.tune(
        random_model(0), out, refactor="every", vary="every.updates=9999", by="work", budget=1000
    )
    assert "refactor=every(updates=9999), never acted" in results.conclusion.splitlines()[0]
    assert pivotry.Config.from_file(out / "pivotry.toml") == pivotry.Config(refactor="every")


def test_a_change_that_a_later_one_makes_idle_is_taken_back(tune):
    def cost(config, model, seed):
        return (0.8 if is_reid(config) else 1) * (1 if config["presolve"] else 0.5)

    def work(config):
        return 1 + is_reid(config) if config["presolve"] else 3

    _, config = tune(cost, work=work, vary=["updater=reid", "presolve=false"])
    assert config == pivotry.Config(presolve=False)


def test_a_hopeless_challenger_is_spared_the_larger_models(tune):
    models = [random_model(seed, 5, 9) for seed in range(9)]
    results, _ = tune(lambda c, *run: 3 if is_reid(c) else 1, models, vary="updater=reid")
    assert [row["variant"] for row in results.rows].count("updater=reid") == 3


def test_by_work_a_rule_wins_however_slow_its_python_is(tune):
    def work(config):
        return 10 if is_reid(config) else 20

    results, config = tune(lambda c, *run: 9 if is_reid(c) else 1, work=work, by="work")
    assert config == pivotry.Config(updater="reid")
    assert results.conclusion.startswith("Use updater=reid: it needs 50% less work.")
    assert {row["config"]["time_limit"] for row in results.rows} == {60}


def test_real_runs_find_the_option_that_matters_and_leave_the_idle_one(out):
    pivotry.register(Every)
    vary = ["every.idle=2", "every.updates=20"]
    study.tune(random_model(0), out, refactor="every", vary=vary, by="work", budget=1000)
    tuned = pivotry.Config.from_file(out / "pivotry.toml")
    assert tuned == pivotry.Config(refactor={"name": "every", "updates": 20})


def test_it_keeps_to_its_budget_and_resumes_without_a_run(tune, out):
    def cost(config, model, seed):
        return 0.5 if config["pricing"]["name"] == "devex" else 1

    results, config = tune(cost, MODELS[:2], budget=6)
    assert len(results.rows) * RUN_SECONDS <= 6
    assert config.pricing.name == "devex"
    assert "ran out of time" in results.conclusion
    assert "none is left out" in results.conclusion
    saved = journal(out)
    assert tune(cost, MODELS[:2], budget=6)[0].conclusion == results.conclusion
    assert journal(out) == saved


def test_a_budget_too_small_for_the_models_is_named(tune):
    with pytest.raises(study.StudyError, match=r"budget of 0\.15 s is spent after solving 2 of"):
        tune(lambda *run: 1, budget=0.15)


def test_an_earlier_config_that_differs_is_kept(tune, out):
    tune(lambda *run: 1)
    path = out / "pivotry.toml"
    edits = [path.read_text() + f"# Edit {number}\n" for number in (1, 2)]
    for text in (*edits, path.read_text()):
        path.write_text(text)
        tune(lambda *run: 1)
    assert [copy.read_text() for copy in sorted(out.glob("pivotry.toml.*"))] == edits


def test_a_config_of_the_users_own_is_not_overwritten(out):
    out.mkdir()
    (out / "pivotry.toml").write_text("seed = 3\n")
    with pytest.raises(study.StudyError, match="would be lost"):
        study.tune(MODELS, out)
    assert (out / "pivotry.toml").read_text() == "seed = 3\n"
