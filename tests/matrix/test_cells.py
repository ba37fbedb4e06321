"""Every combination of the built-ins solves, and each of its strategies is seen to take part."""

import os
from collections import Counter

import pivotry
from combinations import POLICIES, POLICY_LISTS, cells, defaults
from pivotry.testing.combinations import assert_all_take_part, eager, solves

NUMBERS = {tuple(cell.values()): number for number, cell in enumerate(cells().values())}
# The cells that differ only in how they factorize also solve larger models, with longer runs of
# updates. They share this many solves, and each then goes on until all its policies have asked.
LONG_CELLS = list(cells(defaults(["pricing", "ratio_test", "start"])).values())
LONG_ROWS = 100
SOLVES = int(os.environ.get("PIVOTRY_MATRIX_SOLVES", "1440"))
SOLVES_EACH = SOLVES // (len(LONG_CELLS) * len(POLICY_LISTS))


def assert_long_solves(cell, policies, turn):
    refactor = [{"name": name, **POLICIES[name]} for name in policies]
    config = pivotry.Config(**cell, refactor=refactor, presolve=False)
    granted = dict.fromkeys(policies, 0)
    for solved, (result, ran) in enumerate(solves(config, turn, LONG_ROWS), 1):
        stats, reasons = result.stats, result.stats["refactor_reasons"]
        assert {one.name for one in ran} == {*cell.values(), *policies}
        assert stats["updates"] > stats["factorizations"] > 1
        assert stats["policy_calls"] == dict.fromkeys(policies, stats["updates"])
        assert sum(reasons[name] for name in policies) > 0
        for name in policies:
            granted[name] += reasons[name]
        if solved >= SOLVES_EACH and all(granted.values()):
            return
    assert all(granted.values()), f"a policy of {policies} never asked: {granted}"


def test_the_cell_solves_with_each_list_of_policies(cell):
    """Combinations begin at each problem in turn, at the same one in a slice as in the whole."""
    chosen, granted = {kind: eager(kind, name) for kind, name in cell.items()}, Counter()
    # A loop, as pytest takes longer over a test than the engine takes over a solve.
    for turn, policies in enumerate(POLICY_LISTS, NUMBERS[tuple(cell.values())]):
        refactor = [eager("refactor", name) for name in policies]
        config = pivotry.Config(**chosen, refactor=refactor, presolve=False)
        for result in assert_all_take_part(config, turn):
            granted.update(result.stats["refactor_reasons"])
        if cell in LONG_CELLS:
            assert_long_solves(cell, policies, turn)
    for name in POLICIES:
        if not granted[name]:
            config = pivotry.Config(**chosen, refactor=eager("refactor", name), presolve=False)
            asked = (result.stats["refactor_reasons"][name] for result, _ in solves(config, 0))
            assert any(asked), f"{name} never asked"
