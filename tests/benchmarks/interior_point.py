"""How the interior point start's time and memory grow with its factor's work and size.

python tests/benchmarks/interior_point.py [--hours 200] [--threads 1]

It solves a generated model of capacity expansion, and then one of ten times as many hours, each in
a process of its own. Times are CPU seconds with one thread, and by the wall clock with more. Memory
is the peak above what the process held with the model in it.
"""

import argparse
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
from compare import in_child, megabytes

import pivotry
from interior_models import expansion_model
from pivotry_plugins.starts.interior_point import InteriorPoint

COLUMNS = ("rows", "iterations", "work", "factor", "start s", "solve s", "MB")


def measure(hours, threads):
    clock, inside = time.process_time if threads == 1 else time.perf_counter, []

    class Timed(InteriorPoint):
        name = "timed"

        def find(self, model):
            begun = clock()
            point = super().find(model)
            inside.append(clock() - begun)
            return point

    pivotry.solve(expansion_model(2), start=Timed)  # Loads BLAS, which counts as importing.
    model = expansion_model(hours)
    Path("/proc/self/clear_refs").write_text("5")
    base, begun = megabytes("VmRSS"), clock()
    result = pivotry.solve(model, start=Timed, threads=threads)
    seconds, figures = clock() - begun, result.stats["figures"]["timed"]
    assert (result.status, figures["outcome"]) == ("optimal", "converged")
    counts = figures["iterations"], figures["work"], figures["factor_nonzeros"]
    return model.shape[0], *counts, inside[-1], seconds, megabytes("VmHWM") - base


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--hours", type=int, default=200, help="of the smaller model")
    parser.add_argument("--threads", type=int, default=1)
    options = parser.parse_args()
    small, large = (in_child(measure, times * options.hours, options.threads) for times in (1, 10))
    growth = [after / before for before, after in zip(small, large, strict=True)]
    print(f"{'':8}", *(f"{name:>10}" for name in COLUMNS))
    for name, row in {"small": small, "large": large, "growth": growth}.items():
        print(f"{name:8}", *(f"{number:10.4g}" for number in row))
    _, _, work, factor, start, whole, memory = growth
    print(f"time over work: {start / work:.2f} in the start, {whole / work:.2f} in all")
    print(f"memory over factor size: {memory / factor:.2f}")


if __name__ == "__main__":
    main()
