"""Grade Pivotry and HiGHS on numerically hard models, against an oracle in rational arithmetic.

    python tests/benchmarks/stress.py [FAMILY...] [--count N] [--first-seed SEED]
        [--disguises NAME...] [--method METHOD] [--no-presolve] [--limit SECONDS] [--no-highs]

An answer that Pivotry calls doubtful counts as that, right or not, so the wrong ones are silently
wrong. `failed` is a numerical failure, a limit or an exception. HiGHS chooses its own method. The
ranges and conflicts of the plain and the dual models are probed by exact re-solves, and `pivotry
check` must give each result its own grade. To look at a bad case, call
`disguises.disguise(name, family, seed)`. Exits with 1 if Pivotry is wrong or fails.
"""

import argparse
import sys
from collections import Counter, defaultdict
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import pivotry
from benchmarks.probes import probe_conflict, probe_ranging
from disguises import DISGUISES, disguise
from highs_models import solve_by_highs
from stress_models import FAMILIES

VERDICTS = ("optimal", "infeasible", "unbounded")
BAD = ("wrong verdict", "wrong objective", "failed")
GRADES = ("right", "doubtful", *BAD)
OBJECTIVE_TOLERANCE = 1e-6
# HiGHS takes milliseconds on these models, unless it cycles.
HIGHS_LIMIT = 2.0
PROBES = {"optimal": ("ranges", probe_ranging), "infeasible": ("conflicts", probe_conflict)}
# The oracle's tableau is dense, and the other disguises are too large for it.
PROBED = ("plain", "dual")


def grade(truth, status, objective, doubtful=False):
    if status not in VERDICTS:
        return "failed"
    if doubtful:
        return "doubtful"
    if status != truth.status:
        return "wrong verdict"
    if status != "optimal":
        return "right"
    allowed = OBJECTIVE_TOLERANCE * max(1, abs(truth.objective))
    return "right" if abs(objective - truth.objective) <= allowed else "wrong objective"


def grade_pivotry(model, truth, probe=False, **keys):
    """The grade of the answer, and of each thing that is derived from it."""
    try:
        result = pivotry.solve(model, **keys)
    except pivotry.PivotryError:
        return {"answers": "failed"}
    # Earlier versions, which this also measures, lack one or the other `doubtful`.
    doubtful = getattr(result, "doubtful", False)
    grades = {"answers": grade(truth, result.status, result.objective, doubtful)}
    if grades["answers"] == "right":
        check = pivotry.check(model, result)
        grades["checks"] = "right" if check and not getattr(check, "doubtful", False) else "failed"
        if probe and result.status in PROBES:
            subject, test = PROBES[result.status]
            grades[subject] = test(model, result).replace("wrong", "wrong verdict")
    return grades


def run(family, name, options):
    """Yield each model's seed, with its grades by subject."""
    keys = {"method": options.method, "presolve": options.presolve, "time_limit": options.limit}
    highs_options = {"presolve": "on" if options.presolve else "off", "time_limit": HIGHS_LIMIT}
    for seed in range(options.first_seed, options.first_seed + options.count):
        try:
            model, truth = disguise(name, family, seed)
            grades = grade_pivotry(model, truth, name in PROBED, **keys)
            if options.highs:
                grades["highs"] = grade(truth, *solve_by_highs(model, **highs_options))
        except BaseException as error:
            error.add_note(f"This was {family}, {name}, seed {seed}.")
            raise
        yield seed, grades


def print_counts(label, counts, subject="answers"):
    cells = [str(counts[subject, name]) for name in GRADES]
    if subject == "answers":
        cells = [
            f"{ours} ({counts['highs', name]})" for ours, name in zip(cells, GRADES, strict=True)
        ]
    print(f"{label:14}", *(f"{cell:>16}" for cell in cells), flush=True)


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=", ".join(FAMILIES))
    parser.add_argument("--count", type=int, default=40, help="models of each family")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--disguises", nargs="+", choices=DISGUISES, default=DISGUISES)
    parser.add_argument("--highs", action=argparse.BooleanOptionalAction, default=True)
    parser.add_argument("--method", choices=["auto", "dual", "primal"], default="auto")
    parser.add_argument("--presolve", action=argparse.BooleanOptionalAction, default=True)
    parser.add_argument("--limit", type=float, default=60.0, help="seconds for one solve")
    options = parser.parse_args()
    if unknown := [family for family in options.families if family not in FAMILIES]:
        parser.error(f"no family is called {unknown[0]}; choose from {', '.join(FAMILIES)}")
    if options.count < 1:
        parser.error("--count must be at least 1")
    return options


def main():
    options = parse_arguments()
    print("Pivotry's counts, with HiGHS's in brackets.")
    print(" " * 14, *(f"{name:>16}" for name in GRADES))
    counts, cases = defaultdict(Counter), defaultdict(list)
    for family in options.families or FAMILIES:
        for name in options.disguises:
            for seed, grades in run(family, name, options):
                for label in (family, name, "all"):
                    counts[label].update(grades.items())
                for subject, found in grades.items():
                    if subject != "highs" and found != "right":
                        cases[f"{family}, {name}, {subject}, {found}:"].append(seed)
        print_counts(family, counts[family])
    print()
    for label in (*options.disguises, "all"):
        print_counts(label, counts[label])
    print()
    for subject in ("checks", "ranges", "conflicts"):
        print_counts(subject, counts["all"], subject)
    if cases:
        print("\nSeeds where Pivotry is not simply right:")
    for case, seeds in cases.items():
        print(case, *seeds)
    return any(subject != "highs" and found in BAD for subject, found in counts["all"])


if __name__ == "__main__":
    sys.exit(main())
