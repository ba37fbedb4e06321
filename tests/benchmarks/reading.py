"""Time `pivotry.read` beside HiGHS's reader, in CPU seconds, best of three.

python tests/benchmarks/reading.py FOLDER     every model in the folder
python tests/benchmarks/reading.py --growth   time and memory at 1 and 10 million nonzeros
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import highspy

import pivotry

REPEATS = 3
ENTRIES_PER_LINE = 10
# A fresh process, as the peak of memory never goes down. Linux only.
MEASURE = """
import sys, time, pivotry
start = time.process_time()
model = pivotry.read(sys.argv[1])
seconds = time.process_time() - start
peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM")).split()[1]
print(f"{len(model.columns.value):12,}{seconds:9.2f}{int(peak) / 1024:9.0f}")
"""


def seconds(read, path):
    start = time.process_time()
    kept = read(path)  # freed after the clock has stopped
    return time.process_time() - start, kept


def read_by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        raise SystemExit(f"HiGHS cannot read {path}")
    return highs


def compare(folder):
    paths = sorted(path for path in folder.iterdir() if {".mps", ".lp"} & set(path.suffixes))
    if not paths:
        raise SystemExit(f"no models in {folder}")
    print(f"{'model':36}{'pivotry':>9}{'highspy':>9}{'ratio':>7}")
    times = []
    for path in paths:
        ours, theirs = (
            min(seconds(read, path)[0] for _ in range(REPEATS))
            for read in (pivotry.read, read_by_highs)
        )
        times.append((ours, theirs))
        print(f"{path.name:36}{ours:9.3f}{theirs:9.3f}{theirs / ours:7.2f}")
    ours, theirs = map(sum, zip(*times, strict=True))
    ratios = [theirs / ours for ours, theirs in times]
    print(f"{'total':36}{ours:9.3f}{theirs:9.3f}{theirs / ours:7.2f}")
    print(f"ratio: geometric mean {statistics.geometric_mean(ratios):.2f}, least {min(ratios):.2f}")


def scattered(size):
    """For each of `size` lines, its entries as (position, value)."""
    for k in range(size):
        yield k, [((k + 7919 * step) % size, step + 1.5) for step in range(ENTRIES_PER_LINE)]


def mps_text(nonzeros):
    size = nonzeros // ENTRIES_PER_LINE
    yield "ROWS\n N cost\n"
    yield from (f" L r{i}\n" for i in range(size))
    yield "COLUMNS\n"
    for j, entries in scattered(size):
        yield "".join(f" x{j} r{i} {value}\n" for i, value in entries)
    yield "ENDATA\n"


def lp_text(nonzeros):
    yield "Minimize\nSubject To\n"
    for i, entries in scattered(nonzeros // ENTRIES_PER_LINE):
        yield f" r{i}:" + "".join(f" + {value} x{j}" for j, value in entries) + " <= 1\n"
    yield "End\n"


def one_line_text(nonzeros):
    yield "Minimize\nSubject To\n row:"
    yield from (f" + 1.5 x{j}" for j in range(nonzeros))
    yield " <= 1\nEnd\n"


def growth():
    print(f"{'file':20}{'MB':>6}{'nonzeros':>12}{'seconds':>9}{'peak MB':>9}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model")
        for name, text in {"MPS": mps_text, "LP": lp_text, "LP, one line": one_line_text}.items():
            for nonzeros in (1_000_000, 10_000_000):
                with path.open("w") as file:
                    file.writelines(text(nonzeros))
                print(f"{name:20}{path.stat().st_size / 2**20:6.0f}", end="", flush=True)
                subprocess.run([sys.executable, "-c", MEASURE, path], check=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    choice = parser.add_mutually_exclusive_group(required=True)
    choice.add_argument("folder", nargs="?", type=Path)
    choice.add_argument("--growth", action="store_true")
    arguments = parser.parse_args()
    if arguments.growth:
        growth()
    else:
        compare(arguments.folder)
