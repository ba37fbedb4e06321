"""Solve a folder of models with the `paper` preset, and with each built-in strategy in turn.

    python tests/benchmarks/variants.py FOLDER [--time-limit SECONDS] [--skip MODEL...]

The answers come from the expected.csv in the folder or beside it. Each strategy is swapped into
the defaults, except that an error policy is added to them. Exits with 1 if an answer is wrong.
"""

import argparse
import statistics
import sys
import time
from pathlib import Path

import pivotry

sys.path.insert(0, str(Path(__file__).parents[1]))
from public_models import read_expected
from variant_configs import configs, is_right

# Added to each time before the geometric mean, so that the smallest models do not dominate it.
SHIFT = 0.01


def short_name(case):
    return case.path.name.split(".")[0]


def cases_in(folder, skip):
    root = next((at for at in (folder, folder.parent) if (at / "expected.csv").exists()), None)
    if root is None:
        raise SystemExit(f"no expected.csv in {folder} or beside it")
    cases = [case for case in read_expected(root) if case.path.is_relative_to(folder)]
    return [case for case in cases if case.status != "error" and short_name(case) not in skip]


class Tally:
    def __init__(self):
        self.seconds, self.late, self.wrong = [], [], []

    def solve(self, case, model, **config):
        start = time.process_time()
        result = pivotry.solve(model, **config)
        self.seconds.append(time.process_time() - start)
        if result.status == "time_limit":
            self.late.append(short_name(case))
        elif not is_right(result, case):
            self.wrong.append(f"{short_name(case)} ({result.status}, {result.objective})")

    def __str__(self):
        mean = statistics.geometric_mean([each + SHIFT for each in self.seconds]) - SHIFT
        solved = len(self.seconds) - len(self.late) - len(self.wrong)
        notes = [("out of time", self.late), ("WRONG", self.wrong)]
        remarks = "".join(f"  {title}: {', '.join(names)}" for title, names in notes if names)
        return f"{solved:7}{sum(self.seconds):10.2f}{1000 * mean:10.2f}{remarks}"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=60.0, metavar="SECONDS")
    parser.add_argument("--skip", nargs="+", default=[], metavar="MODEL")
    arguments = parser.parse_args()
    cases = cases_in(arguments.folder.resolve(), arguments.skip)
    if not cases:
        raise SystemExit(f"no models in {arguments.folder}")
    tallies = {name: Tally() for name in configs()}
    # Model by model, so that a drift in the machine's speed meets all variants alike.
    for case in cases:
        print(short_name(case), end=" ", file=sys.stderr, flush=True)
        model = pivotry.read(case.path)
        for name, config in configs().items():
            tallies[name].solve(case, model, time_limit=arguments.time_limit, **config)
    print(file=sys.stderr)
    print(f"{len(cases)} models. CPU time, in total and as a shifted geometric mean.")
    print(f"{'variant':18}{'solved':>7}{'total s':>10}{'mean ms':>10}")
    for name, tally in tallies.items():
        print(f"{name:18}{tally}")
    return int(any(tally.wrong for tally in tallies.values()))


if __name__ == "__main__":
    sys.exit(main())
