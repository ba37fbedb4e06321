"""Grade Pivotry and HiGHS on numerically hard models, against an oracle in rational arithmetic.

    python tests/benchmarks/stress.py [FAMILY...] [--count N] [--first-seed SEED]
                                      [--method METHOD] [--no-presolve] [--limit SECONDS]

An answer that Pivotry calls doubtful counts as that, right or not, so the wrong ones are silently
wrong. `failed` is a numerical failure or a limit. HiGHS chooses its own method. To look at a bad
case, call `stress_models.stress_model(family, seed)`. Exits with 1 if Pivotry is wrong or fails.
"""

import argparse
import sys
from collections import Counter, defaultdict
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import pivotry
from highs_models import solve_by_highs
from rational_oracle import solve_rationally
from stress_models import FAMILIES, stress_model

VERDICTS = ("optimal", "infeasible", "unbounded")
BAD = ("wrong verdict", "wrong objective", "failed")
GRADES = ("right", "doubtful", *BAD)
OBJECTIVE_TOLERANCE = 1e-6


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


def grade_pivotry(model, truth, **keys):
    result = pivotry.solve(model, **keys)
    # Earlier versions, which this also measures, have no `doubtful`.
    return grade(truth, result.status, result.objective, getattr(result, "doubtful", False))


def run_family(family, options):
    """Counts by (who, verdict or grade), and the seeds of each of Pivotry's grades."""
    counts, seeds = Counter(), defaultdict(list)
    keys = {"method": options.method, "presolve": options.presolve, "time_limit": options.limit}
    highs_options = {"presolve": "on" if options.presolve else "off", "time_limit": options.limit}
    for seed in range(options.first_seed, options.first_seed + options.count):
        try:
            model = stress_model(family, seed)
            truth = solve_rationally(model)
            ours = grade_pivotry(model, truth, **keys)
            theirs = grade(truth, *solve_by_highs(model, **highs_options))
        except BaseException as error:
            error.add_note(f"This was {family}, seed {seed}.")
            raise
        counts.update([("oracle", truth.status), ("pivotry", ours), ("highs", theirs)])
        seeds[ours].append(seed)
    return counts, seeds


def print_line(label, verdicts, grades):
    print(f"{label:10}{verdicts:>16}", *(f"{cell:>15}" for cell in grades), flush=True)


def print_counts(label, counts):
    verdicts = "/".join(str(counts["oracle", verdict]) for verdict in VERDICTS)
    grades = [
        f"{counts['pivotry', name]} {'(' + str(counts['highs', name]):>5})" for name in GRADES
    ]
    print_line(label, verdicts, grades)


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=", ".join(FAMILIES))
    parser.add_argument("--count", type=int, default=200, help="models of each family")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--method", choices=["auto", "dual", "primal"], default="auto")
    parser.add_argument("--presolve", action=argparse.BooleanOptionalAction, default=True)
    parser.add_argument("--limit", type=float, default=5.0, help="seconds for one solve")
    options = parser.parse_args()
    if unknown := [family for family in options.families if family not in FAMILIES]:
        parser.error(f"no family is called {unknown[0]}; choose from {', '.join(FAMILIES)}")
    if options.count < 1:
        parser.error("--count must be at least 1")
    return options


def main():
    options = parse_arguments()
    print("The true verdicts, then Pivotry's counts, with HiGHS's in brackets.")
    print_line("family", "opt/infeas/unb", GRADES)
    total, cases = Counter(), []
    for family in options.families or FAMILIES:
        counts, seeds = run_family(family, options)
        print_counts(family, counts)
        total += counts
        cases += [(f"{family}, {name}:", *seeds[name]) for name in GRADES[1:] if seeds[name]]
    print_counts("all", total)
    if cases:
        print("\nSeeds where Pivotry is not simply right:")
    for case in cases:
        print(*case)
    return any(total["pivotry", name] for name in BAD)


if __name__ == "__main__":
    sys.exit(main())
