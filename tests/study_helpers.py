"""Models, made-up runs and processes for the tests of studies."""

import csv
import json
import subprocess
import sys
import time

import numpy as np

import pivotry
from pivotry.study.running.folder import COLUMNS

# The columns that may differ between two runs of one study.
INCIDENTAL = ("seconds", "seconds_per_iteration", "wall_seconds", "host", "worker")


def random_model(seed, rows=40, columns=70):
    """Feasible and bounded, with enough fill for the strategies to differ."""
    random = np.random.default_rng(seed)
    matrix = random.normal(size=(rows, columns)) * (random.random((rows, columns)) < 6 / rows)
    activity = matrix @ random.random(columns)
    slack = random.random(rows) * (random.random(rows) < 0.3)
    costs = random.normal(size=columns)
    return pivotry.Model(costs, matrix, activity - slack, activity, 0, 5, name=f"m{seed}")


def write_models(folder, count):
    paths = [folder / f"m{seed}.mps" for seed in range(count)]
    for seed, path in enumerate(paths):
        pivotry.write(random_model(seed), path)
    return [str(path) for path in paths]


def read_table(folder):
    with (folder / "runs.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def essentials(folder):
    return [{k: v for k, v in row.items() if k not in INCIDENTAL} for row in read_table(folder)]


def journal(folder):
    path = folder / "journal.jsonl"
    lines = path.read_text().split("\n")[:-1] if path.exists() else []
    return [json.loads(line) for line in lines]


def made_up(times, name="run"):
    """A plan and rows from `{variant: [[seconds for each seed] for each model]}`. None fails."""
    first = next(iter(times.values()))
    experiment = {"name": name, "mode": "solve", "variants": list(times)}
    experiment["models"] = [f"m{k}" for k in range(len(first))]
    experiment["seeds"] = list(range(len(first[0])))
    rows = [
        dict.fromkeys(COLUMNS)
        | {"experiment": name, "mode": "solve", "variant": variant, "model": f"m{k}", "seed": seed}
        | {"ok": bool(value), "status": "optimal" if value else "time_limit", "seconds": value}
        for variant, models in times.items()
        for k, seeds in enumerate(models)
        for seed, value in enumerate(seeds)
    ]
    return experiment, rows


def start_program(*arguments, **keys):
    command = [sys.executable, "-m", "pivotry", "study", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, **pipes | keys)


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "the event did not come"
        time.sleep(0.02)
    return found
