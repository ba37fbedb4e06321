"""Solve every model that a folder's expected.csv lists by every route, and name what is not right.

    python tests/benchmarks/answers.py FOLDER [SUBFOLDER...] [--disguise SEED] [--start NAME]

With --disguise, each model is solved by the defaults twice instead: shuffled, and also with its
rows and columns multiplied by random factors from 1e-4 to 1e4. With --start, the route is that
start, and the models on which the engine had to fall back from it are named and counted.
"""

import argparse
import sys
from collections import Counter, defaultdict
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import pivotry
from public_models import read_expected
from random_models import disguised


def routes(model, options):
    keys = {"start": options.start} if options.start else {}
    if options.disguise is not None:
        yield "shuffled", disguised(model, options.disguise), keys
        yield "rescaled", disguised(model, options.disguise, spread=4), keys
        return
    if options.start:
        yield options.start, model, keys
        return
    for method in options.methods:
        for presolve in (True, False):
            yield f"{method}, presolve {presolve}", model, {"method": method, "presolve": presolve}


def grade(case, model, result):
    if not result.status.is_verdict:
        return str(result.status)
    if result.status != case.status or not pivotry.check(model, result):
        return "WRONG VERDICT"
    if case.status == "optimal" and abs(result.objective - case.objective) > case.tolerance:
        return "WRONG OBJECTIVE"
    return "right"


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("subfolders", nargs="*")
    parser.add_argument("--methods", nargs="+", default=["dual", "primal"])
    parser.add_argument("--disguise", type=int, metavar="SEED")
    parser.add_argument("--start", metavar="NAME")
    parser.add_argument("--limit", type=float, default=120.0, help="seconds for one solve")
    parser.add_argument("--skip", nargs="+", default=[], metavar="MODEL")
    options = parser.parse_args()
    grades, seconds, fallbacks = defaultdict(Counter), Counter(), []
    for case in read_expected(options.folder):
        wanted = not options.subfolders or case.path.parent.name in options.subfolders
        if not wanted or case.status == "error" or case.path.name.split(".")[0] in options.skip:
            continue
        for route, model, keys in routes(pivotry.read(case.path), options):
            result = pivotry.solve(model, time_limit=options.limit, **keys)
            outcome = grade(case, model, result)
            grades[route][outcome] += 1
            seconds[route] += result.seconds
            if options.start in result.stats.get("start_fallbacks", ()):
                fallbacks.append(case.name)
            remedies = [warning for warning in result.warnings if "the check" in warning]
            if outcome != "right" or remedies:
                print(
                    f"{case.name}, {route}: {outcome} {result.objective}",
                    *remedies[-1:],
                    flush=True,
                )
    for route, counts in grades.items():
        print(f"{route}: {dict(counts)} in {seconds[route]:.1f} s")
    if options.start:
        print(f"{len(fallbacks)} fell back:", *fallbacks)
    return any(set(counts) != {"right"} for counts in grades.values())


if __name__ == "__main__":
    sys.exit(main())
