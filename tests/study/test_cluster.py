"""A real scheduler and two workers, which the tests start on loopback."""

import json
import os
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack
from pathlib import Path

import dask
import pytest
from distributed import Client, LocalCluster

import pivotry
from pivotry import study
from pivotry.study.planning import code
from study_helpers import essentials, journal, random_model, read_table, wait_for

pytestmark = pytest.mark.usefixtures("no_figures")

MODELS = [random_model(seed) for seed in range(3)]


class EveryNinth(pivotry.RefactorPolicy):
    def due(self, stats):
        return stats.updates >= 9


VARY = {"refactor": ["work-clock", EveryNinth]}


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address, and each worker's process by its address."""
    paths = (os.path.abspath(path) for path in os.environ.get("PYTHONPATH", "").split(os.pathsep))
    tests = str(Path(__file__).parents[1])
    # Without the tests on their path, the workers can get `EveryNinth` only over the network.
    env = os.environ | {"PYTHONPATH": os.pathsep.join(path for path in paths if path != tests)}
    with ExitStack() as stack:

        def start(name, *arguments):
            (home := tmp_path / name).mkdir()
            local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            command = [sys.executable, "-m", "dask", *arguments, *local]
            log = stack.enter_context((home / "log").open("w"))
            process = stack.enter_context(subprocess.Popen(command, cwd=home, env=env, stderr=log))
            stack.callback(process.kill)
            return process

        file = tmp_path / "scheduler.json"
        start("scheduler", "scheduler", "--port", "0", "--scheduler-file", file)
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        flags = "--no-nanny", "--nthreads", "1", "--local-directory", "."
        workers = {name: start(name, "worker", address, "--name", name, *flags) for name in "ab"}
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            known = client.scheduler_info()["workers"]
        yield address, {key: workers[worker["name"]] for key, worker in known.items()}


def test_a_cluster_gives_the_rows_of_a_plain_run_even_if_it_loses_a_worker(cluster, tmp_path):
    address, workers = cluster
    plain, whole, maimed = (tmp_path / name for name in ("plain", "whole", "maimed"))
    study.run(MODELS, VARY, plain, seeds=3)

    study.run(MODELS, VARY, whole, seeds=3, scheduler=address)
    assert essentials(whole) == essentials(plain)
    places = {(row["model"], row["worker"]) for row in read_table(whole)}
    assert len(places) == 3
    assert {worker for _, worker in places} == workers.keys()

    killed = []

    def kill_one(done, total):
        if done == 2 and not killed:
            killed.append(journal(maimed)[-1]["worker"])
            workers[killed[0]].kill()

    study.run(MODELS, VARY, maimed, seeds=3, scheduler=address, progress=kill_one)
    assert essentials(maimed) == essentials(plain)
    assert {row["worker"] for row in read_table(maimed)} == workers.keys() - set(killed)


@pytest.mark.parametrize(
    "how", [{"close_workers": True}, {"close_workers": False, "remove": False}], ids=str
)
def test_a_study_goes_on_when_a_worker_is_retired(how, out, tmp_path):
    """As autoscaling does. The worker leaves only once all that it holds is copied to another."""
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path}
    sizes = {"n_workers": 2, "threads_per_worker": 1, "memory_limit": 0}
    retired = {}
    with (
        LocalCluster(processes=False, protocol="tcp://", **local, **sizes) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):

        def retire_one(done, total):
            if done == 1 and not retired:
                retired.update(client.retire_workers([journal(out)[-1]["worker"]], **how))

        keys = {"seeds": 2, "scheduler": cluster.scheduler_address, "progress": retire_one}
        # In a thread, so that a study that hangs fails the test.
        thread = threading.Thread(target=study.run, args=(MODELS[0], VARY, out), kwargs=keys)
        thread.daemon = True
        thread.start()
        wait_for(lambda: not thread.is_alive())
    rows = read_table(out)
    assert len(retired) == 1
    assert [row["ok"] for row in rows] == ["true"] * 4
    assert retired.keys().isdisjoint(row["worker"] for row in rows)


def test_a_scheduler_that_does_not_answer_is_named(out):
    with socket.socket() as silent, dask.config.set({"distributed.comm.timeouts.connect": "0.3s"}):
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(study.StudyError, match=f"cannot reach a Dask scheduler at {address}"):
            study.run(MODELS, VARY, out, scheduler=address)


def test_a_worker_with_other_code_is_refused(monkeypatch, out):
    monkeypatch.setattr(code, "sources", lambda config: {"pivotry": "elsewhere"})
    with pytest.raises(study.StudyError, match="has other code for the package pivotry"):
        study.run(MODELS, VARY, out)
    assert journal(out) == []
