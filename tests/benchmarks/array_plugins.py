"""What strategies in NumPy and Numba cost, in CPU seconds, beside compiled ones.

python tests/benchmarks/array_plugins.py FOLDER

Each NumPy pricing rule runs against its compiled twin, and each Numba example against the defaults.
The example packages are built and installed in a scratch folder, and Numba compiles before the
timing starts. It fails if a total or a geometric mean is more than twice its peer's.
"""

import argparse
import runpy
import sys
import tempfile
from pathlib import Path

import numpy as np
from python_plugins import best_times, summarize
from threadpoolctl import threadpool_limits

import pivotry
from pivotry.testing.models import generate

MOST = 2.0
# Twins stop after this many iterations, as a weak rule can need very many.
TWIN_ITERATIONS = 5000


class Dantzig(pivotry.Pricing):
    def choose(self, candidates):
        return candidates.infeasibilities.argmax()


class Devex(pivotry.Pricing):
    """The built-in's weights and restarts."""

    def start(self, c):
        self.misses, self.dual = 0, c.method == "dual"
        self.reference = np.full(len(c.ranges), float(not self.dual))
        self.reference[c.basic] = self.dual
        # The arrays are live, so these views stay up to date.
        self.columns = n = len(c.ranges) - len(c.basic)
        self.views = c.pivot_row[:n], self.reference[:n], self.reference[n:]
        self.line, self.weights = c.pivot_column if self.dual else c.pivot_row, c.weights
        return np.ones(c.size)

    def update(self, c):
        reference, weights, leaving = self.reference, self.weights, c.leaving
        if self.dual:
            (row, of_columns, of_slacks), inverse = self.views, c.inverse_row
            exact = float((row * of_columns).dot(row)) + float((inverse * of_slacks).dot(inverse))
            exact += reference.item(leaving) if leaving < self.columns else 0
            chosen = created = c.position
        else:
            chosen, created, column = c.entering, leaving, c.pivot_column
            exact = reference.item(chosen) + float((column * reference.take(c.basic)).dot(column))
        exact = max(exact, 1.0)
        self.misses += weights.item(chosen) > 9 * exact
        if self.misses > 3:
            weights = self.start(c)
            self.reference[c.entering], self.reference[leaving] = self.dual, not self.dual
            return weights
        scaled = exact / c.pivot**2
        new = self.line * scaled
        new *= self.line
        np.maximum(new, weights, out=new)
        new[created] = max(scaled, 1.0)
        return new


def contests():
    """Each is a peer's config, and by title the configs that are measured against it."""

    def rule(pricing):
        return pivotry.Config(pricing=pricing, iteration_limit=TWIN_ITERATIONS)

    examples = {"pivot_search": "rook", "updater": "eta-file", "pricing": "numba-steepest-edge"}
    return [
        (rule("dantzig"), {"NumPy Dantzig": rule(Dantzig)}),
        (rule("nested-compiled"), {"NumPy nested": rule("nested")}),
        (rule("devex"), {"NumPy Devex": rule(Devex)}),
        (pivotry.Config(), {name: pivotry.Config(**{key: name}) for key, name in examples.items()}),
    ]


def measure(model, peer, others, rounds):
    """By title, the peer's time and the other's. A wrong answer ends the benchmark."""
    (base, *times), (expected, *results) = best_times(model, [peer, *others.values()], rounds, 0.03)
    for title, result in zip(others, results, strict=True):
        if expected.status == result.status == "optimal":
            right = np.isclose(result.objective, expected.objective, rtol=1e-6)
        else:
            right = "iteration_limit" in (expected.status, result.status)
            right = right or expected.status == result.status
        if not right:
            sys.exit(f"{title} gave another answer than its peer on {model.name}")
    return {title: (base, seconds) for title, seconds in zip(others, times, strict=True)}


def run(paths, rounds):
    """Print each model's ratios, and return each title's pairs of times."""
    table = contests()
    pairs = {title: [] for _, others in table for title in others}
    for _, others in table:
        for config in others.values():
            pivotry.solve(generate("plain").model, config)
    print(f"{'model':10}" + "".join(f"{title[:13]:>14}" for title in pairs))
    for path in paths:
        model, line = pivotry.read(path), f"{path.name.split('.')[0]:10}"
        for peer, others in table:
            for title, (base, seconds) in measure(model, peer, others, rounds).items():
                pairs[title].append((base, seconds))
                line += f"{seconds / base:14.2f}"
        print(line, flush=True)
    return pairs


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rounds", type=int, default=2, help="least runs of each")
    arguments = parser.parse_args()
    paths = sorted(p for p in arguments.folder.iterdir() if {".mps", ".lp"} & {*p.suffixes})
    if not paths:
        parser.error(f"there are no models in {arguments.folder}")
    packages = runpy.run_path(str(Path(__file__).parents[1] / "example_packages.py"))
    with tempfile.TemporaryDirectory() as scratch:
        for name in ("pivotry-extras", "pivotry-compiled", "pivotry-numba"):
            site = packages["install"](packages["EXAMPLES"] / name, Path(scratch))
        sys.path.insert(0, str(site))
        # NumPy would share a long product among threads, whose waiting counts as CPU time.
        with threadpool_limits(1):
            pairs = run(paths, arguments.rounds)
    print(f"\n{'':20}{'models':>7}{'peer':>10}{'own':>10}{'total':>9}{'geomean':>9}")
    worst = max(max(summarize(title, times)) for title, times in pairs.items())
    print(f"\nThe worst ratio is {worst:.2f}; the target is at most {MOST:g}.")
    sys.exit(int(worst > MOST))


if __name__ == "__main__":
    main()
