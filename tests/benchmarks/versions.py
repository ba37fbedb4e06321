"""This Pivotry's time beside that of another version, on a folder of models.

Run as `python tests/benchmarks/versions.py PYTHON FOLDER [--rounds N]`, where PYTHON is the
interpreter of an environment that has the other version. The two take turns on each model, and each
is given its best time.
"""

import argparse
import json
import math
import subprocess
import sys
from pathlib import Path

WORKER = """
import functools, json, sys, time, pivotry
read = functools.lru_cache(1)(pivotry.read)
for line in sys.stdin:
    model = read(line.strip())
    start = time.process_time()
    result = pivotry.solve(model)
    seconds = time.process_time() - start
    print(json.dumps([seconds, result.iterations, result.status]), flush=True)
"""
SHIFT = 0.01
# A short solve is repeated until it has had about this long.
LEAST_SECONDS = 0.3


def solve(worker, path):
    print(path, file=worker.stdin, flush=True)
    return json.loads(worker.stdout.readline())


def mean(values, shift):
    return math.exp(sum(math.log(value + shift) for value in values) / len(values)) - shift


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    workers = [
        subprocess.Popen([python, "-c", WORKER], **pipes)
        for python in (sys.executable, options.python)
    ]
    rows = []
    for path in sorted(options.folder.iterdir()):
        runs = [], []
        while len(runs[0]) < options.rounds or sum(run[0] for run in runs[0]) < LEAST_SECONDS:
            for worker, done in zip(workers, runs, strict=True):
                done.append(solve(worker, path))
        ours, theirs = map(min, runs)
        rows.append((ours[0], theirs[0], ours[1], theirs[1]))
        print(
            f"{path.name:36} {1e3 * ours[0]:9.2f} ms {ours[0] / theirs[0]:6.2f} "
            f"{ours[1]:7} against {theirs[1]:7} iterations, {ours[2]}",
            flush=True,
        )
    for worker in workers:
        worker.communicate()
    ours, theirs, our_iterations, their_iterations = zip(*rows, strict=True)
    print(f"Geometric mean:  {mean(ours, 0) / mean(theirs, 0):.3f}")
    print(f"Shifted by 10 ms: {mean(ours, SHIFT) / mean(theirs, SHIFT):.3f}")
    print(f"Total:           {sum(ours) / sum(theirs):.3f}")
    print(f"Iterations:      {mean(our_iterations, 1) / mean(their_iterations, 1):.3f}")


if __name__ == "__main__":
    main()
