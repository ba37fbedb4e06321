import ctypes
import json
import os
import signal
import threading

import psutil
import pytest

import pivotry
from pivotry import study
from pivotry.study import errors
from pivotry.study.running import folder
from study_helpers import (
    essentials,
    journal,
    random_model,
    read_table,
    start_program,
    wait_for,
    write_models,
)

pytestmark = pytest.mark.usefixtures("no_figures")

MODELS = [random_model(0), random_model(1)]
VARY = "updater=forrest-tomlin,reid"


def test_each_run_has_a_row_that_can_be_solved_again(out):
    seen = []
    results = study.run(MODELS, VARY, out, seeds=2, progress=lambda *state: seen.append(state))
    rows = read_table(out)
    assert len({(row["model"], row["variant"], row["seed"]) for row in rows}) == len(rows) == 8
    assert seen == [(done, 8) for done in range(9)]
    for row in rows:
        assert (row["format"], row["status"], row["ok"]) == ("1", "optimal", "true")
        assert {"pivotry", "python", "numpy"} <= json.loads(row["versions"]).keys()
        if row["seed"] == "0":
            again = pivotry.solve(MODELS[int(row["model"][1])], json.loads(row["config"]))
            assert again.iterations == int(row["iterations"])
            assert again.stats["solve_work"] == float(row["solve_work"])
    assert results.rows == study.load(out).rows
    assert len({row["work"] for row in rows}) == 8


def test_only_what_has_changed_is_run_again(out):
    def new_runs(models, **keys):
        before = len(journal(out))
        rows = study.run(models, VARY, out, seeds=1, **keys).rows
        assert len(rows) == len(read_table(out)) == 4
        return [row["model"] for row in journal(out)[before:]]

    edited = {"m0": MODELS[0], "m1": random_model(2)}
    assert new_runs(MODELS) == ["m0", "m0", "m1", "m1"]
    assert new_runs(MODELS) == []
    assert new_runs(edited) == ["m1", "m1"]
    objective = pivotry.solve(edited["m1"]).objective
    assert float(read_table(out)[-1]["objective"]) == pytest.approx(objective)
    assert len(new_runs(edited, scaler="none")) == 4
    assert new_runs(MODELS) == []


def test_a_line_cut_short_by_a_kill_costs_that_run_only(out):
    study.run(MODELS, VARY, out, seeds=1)
    whole, path = essentials(out), out / "journal.jsonl"
    path.write_bytes(path.read_bytes()[:-40])
    assert "unfinished: 1 run to go" in study.load(out).conclusion
    study.run(MODELS, VARY, out, seeds=1)
    assert essentials(out) == whole
    assert len(path.read_text().splitlines()) == 5
    assert len(study.load(out).rows) == 4


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT], ids=["kill", "Ctrl-C"])
def test_a_stopped_study_resumes_to_the_same_rows(number, tmp_path, out):
    models = write_models(tmp_path, 2)
    arguments = "run", *models, "--vary", VARY, "--seeds", 20, "--out", out
    with start_program(*arguments, start_new_session=True) as program:
        wait_for(lambda: journal(out))
        workers = psutil.Process(program.pid).children()
        os.killpg(program.pid, number)
        _, complaints = program.communicate()
    if number == signal.SIGINT:
        assert (program.returncode, "Traceback" in complaints) == (130, False)
        assert "resumes" in complaints
    assert workers
    wait_for(lambda: not any(map(is_alive, workers)))
    saved = journal(out)
    assert len(saved) < 80

    study.run(models, VARY, out, seeds=20)
    study.run(models, VARY, tmp_path / "plain", seeds=20, jobs=2)
    assert journal(out)[: len(saved)] == saved
    assert len(journal(out)) == 80
    assert essentials(out) == essentials(tmp_path / "plain")
    assert {row["worker"] for row in read_table(tmp_path / "plain")} == {"local-1", "local-2"}


def test_a_worker_that_is_killed_from_outside_fails_no_run(tmp_path, out):
    mark = tmp_path / "killed"

    class Unlucky(pivotry.RefactorPolicy):
        def due(self, stats):
            if not mark.exists():
                mark.touch()
                os.kill(os.getpid(), signal.SIGKILL)
            return False

    rows = study.run(MODELS[0], {"refactor": Unlucky}, out, seeds=1).rows
    assert mark.exists()
    assert [row["status"] for row in rows] == ["optimal", "optimal"]


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Unruly(pivotry.RefactorPolicy):
    name = "unruly"
    vice = pivotry.Option("print")

    def due(self, stats):
        match self.vice:
            case "hang":
                sum(range(10**15))  # It holds the GIL, so no Python thread could stop it.
            case "segfault":
                os.kill(os.getpid(), signal.SIGSEGV)
            case "exit":
                os._exit(0)
            case "raise":
                raise KeyError("oops")
        print("noise on standard output", flush=True)
        return stats.updates >= 10


def test_a_plugin_that_hangs_or_dies_costs_its_own_run_only(out):
    pivotry.register(Unruly)
    vary = ["refactor=work-clock,unruly", "unruly.vice=hang,segfault,exit,raise,print"]
    results = study.run(MODELS[0], vary, out, seeds=1, time_limit=1)
    statuses = ["optimal", "time_limit", "crashed", "crashed", "error", "optimal"]
    assert [row["status"] for row in read_table(out)] == statuses
    messages = [row["message"] for row in results.rows]
    assert "hung in due (" in messages[1]
    assert "signal 11" in messages[2]
    assert "'unruly'" in messages[4]
    assert "KeyError" in messages[4]
    assert "refactor=unruly(vice=hang) failed 1 of 1 runs" in results.conclusion


def test_classes_and_instances_of_a_notebook_reach_the_workers(out):
    cell = {"pivotry": pivotry, "__name__": "__main__"}
    source = "class Every(pivotry.RefactorPolicy):\n n = pivotry.Option(LIMIT)\n"
    exec(f"LIMIT = 4\n{source} def due(self, stats): return stats.updates >= self.n", cell)
    policies = [cell["Every"], cell["Every"](n=8), {"name": "fixed-count", "limit": 4}]
    rows = study.run(MODELS[0], {"refactor": policies}, out, seeds=1).rows
    assert [row["variant"] for row in rows] == ["Every", "Every(n=8)", "fixed-count(limit=4)"]
    assert rows[0]["factorizations"] == rows[2]["factorizations"] > rows[1]["factorizations"]


@pytest.mark.parametrize("thing", [threading.Lock(), ctypes.pointer(ctypes.c_int())])
def test_a_class_that_cannot_travel_is_refused_before_any_run(thing, out):
    class Tied(pivotry.RefactorPolicy):
        resource = thing

    with pytest.raises(pivotry.PluginError, match=r"'Tied'.*cannot be sent to a worker"):
        study.run(MODELS, {"refactor": [Tied]}, out)
    assert not out.exists()


def test_an_answer_that_the_other_runs_contradict_is_a_failure():
    row = {"mode": "solve", "model": "m", "status": "optimal", "ok": True}
    rows = {str(k): row | {"objective": value} for k, value in enumerate([5, 5 + 1e-9, 5.01, 5])}
    rows["4"] = row | {"status": "infeasible"}
    checked = folder.planned_rows({"runs": dict.fromkeys(rows, "v")}, rows)
    assert [row["ok"] for row in checked] == [True, True, False, True, False]


def test_a_replay_gives_every_variant_the_same_pivots(out):
    rows = study.run(MODELS[0], "updater", out, seeds=2, replay=True).rows
    assert {row["status"] for row in rows} == {"replayed"}
    assert len({(row["seed"], row["recording"], row["iterations"]) for row in rows}) == 2
    assert len({row["work"] for row in rows}) == len(rows)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"vary": "scaler", "replay": True}, "a replay cannot vary scaler"),
        ({"by": "iterations", "replay": True}, "a replay cannot rank by iterations"),
        ({"by": "speed"}, "by cannot be .speed."),
        ({"models": []}, "at least one model"),
        ({"models": "no-such.mps"}, "no-such.mps"),
        ({"models": [3]}, "a path or a pivotry.Model"),
        ({"seeds": 0}, "seeds must be"),
        ({"jobs": 0}, "jobs must be"),
        ({"jobs": 2, "scheduler": ""}, "not both"),
        ({"out": ""}, "needs a folder"),
        ({"out": __file__}, "it is not a folder"),
    ],
)
def test_bad_input_is_named(keys, message, out):
    with pytest.raises(pivotry.PivotryError, match=message):
        study.run(**{"models": MODELS, "vary": VARY, "out": out} | keys)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("report.html", "mine", "is not a study's"),
        ("study.json", "[1", "damaged"),
        ("study.json", '{"format": 2}', "format 2"),
    ],
)
def test_a_folder_that_is_not_ours_is_left_alone(name, text, message, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(study.StudyError, match=message):
        study.run(MODELS, VARY, tmp_path)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: text}


def test_two_studies_cannot_share_a_folder(out):
    with folder.claim(out), pytest.raises(study.StudyError, match="another study is running"):
        study.run(MODELS, VARY, out)


def test_without_the_extra_the_message_says_what_to_install(monkeypatch, out):
    monkeypatch.setattr(errors, "find_spec", lambda name: None if name == "matplotlib" else True)
    with pytest.raises(study.StudyError, match=r"need matplotlib.*pivotry\[study\]"):
        study.run(MODELS, VARY, out)
