"""Time `pivotry solve` on a tiny model, start to exit, beside importing NumPy and SciPy.

Run as `python tests/benchmarks/startup.py FOLDER`, where FOLDER holds netlib/afiro.mps.gz.
"""

import resource
import statistics
import subprocess
import sys
import time
from pathlib import Path

ROUNDS = 15
TARGET = 1.5


def seconds(arguments):
    """The wall time and the processor time of one run."""

    def clocks():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.perf_counter(), usage.ru_utime + usage.ru_stime

    before = clocks()
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    return [end - start for start, end in zip(before, clocks(), strict=True)]


def main(folder):
    model = next(Path(folder).rglob("afiro.mps*"))
    commands = {
        "pivotry solve afiro": ["-m", "pivotry", "solve", str(model)],
        "import numpy, scipy.sparse": ["-c", "import numpy, scipy.sparse"],
    }
    # Taken in turns, so that both see the same load. The first round fills the caches.
    rounds = [[seconds(command) for command in commands.values()] for _ in range(ROUNDS + 1)][1:]
    ours, theirs = (
        [statistics.median(run[command][clock] for run in rounds) for clock in (0, 1)]
        for command in (0, 1)
    )
    print(f"{f'median of {ROUNDS}':28} {'wall':>8} {'CPU':>8}")
    for label, (wall, cpu) in zip(commands, (ours, theirs), strict=True):
        print(f"{label:28} {wall * 1000:5.0f} ms {cpu * 1000:5.0f} ms")
    print(f"{f'ratio (target {TARGET})':28} {ours[0] / theirs[0]:8.2f} {ours[1] / theirs[1]:8.2f}")


if __name__ == "__main__":
    main(sys.argv[1])
