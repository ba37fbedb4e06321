"""Every combination of the built-ins solves, and each of its strategies is seen to take part."""

import itertools
import os
from functools import cache

import numpy as np

import pivotry
from combinations import POLICIES, POLICY_LISTS, cells
from pivotry.testing.models import SHAPES, generate

ROWS = 100
PROBLEMS = list(itertools.product(SHAPES, ("dual", "primal")))
# The combinations share this many solves. Each then goes on until all its policies have asked.
SOLVES = int(os.environ.get("PIVOTRY_MATRIX_SOLVES", "4500"))
CELLS = list(cells().values())
SOLVES_EACH = SOLVES // (len(CELLS) * len(POLICY_LISTS))


def problems_of(cell, policies):
    """Combinations begin at each problem in turn, at the same one in a slice as in the whole."""
    first = (CELLS.index(cell) + POLICY_LISTS.index(policies)) % len(PROBLEMS)
    return PROBLEMS[first:] + PROBLEMS[:first]


@cache
def scaling_bits(scaler, shape):
    """The counter that this scaler leaves behind."""
    factors = pivotry.Config(scaler=scaler).scaler.create().factors
    logarithms = np.log2(np.concatenate(factors(generate(shape, ROWS).model.columns)))
    return np.abs(np.floor(logarithms)).sum()


def assert_solves(cell, policies):
    refactor = [{"name": name, **POLICIES[name]} for name in policies]
    config = pivotry.Config(**cell, refactor=refactor, presolve=False)
    granted = dict.fromkeys(policies, 0)
    for solved, (shape, method) in enumerate(problems_of(cell, policies), 1):
        case = generate(shape, ROWS)
        result = pivotry.solve(case.model, config, method=method)
        case.assert_answered_by(result)
        assert result.warnings == (), "the answer must not come from a remedy"
        assert {kind: result.strategies[kind]["name"] for kind in cell} == cell

        stats, reasons = result.stats, result.stats["refactor_reasons"]
        assert stats["scaling_bits"] == scaling_bits(cell["scaler"], shape)
        assert stats["pivot_searches"] > 0
        assert stats["updates"] > stats["factorizations"] > 1
        assert stats["policy_calls"] == dict.fromkeys(policies, stats["updates"])
        assert sum(reasons[name] for name in policies) > 0
        for name in policies:
            granted[name] += reasons[name]
        if solved >= SOLVES_EACH and all(granted.values()):
            break
    assert all(granted.values()), f"a policy never asked: {granted}"


def test_the_cell_solves_with_each_list_of_policies(cell):
    # A loop, as pytest takes about as long over a test as the engine takes over a solve.
    for policies in POLICY_LISTS:
        try:
            assert_solves(cell, policies)
        except Exception as error:
            error.add_note(f"with the policies {' and '.join(policies)}")
            raise
