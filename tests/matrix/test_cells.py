"""Every combination of the built-ins solves, and the answers of each of its strategies are used."""

import os
from collections import Counter

import pytest

import pivotry
from built_ins import KINDS, names
from combinations import POLICIES, POLICY_LISTS, cells, defaults
from pivotry.testing.combinations import PROBLEMS, checked, eager, solves
from pivotry_plugins.starts.interior_point import InteriorPoint

NUMBERS = {tuple(cell.values()): number for number, cell in enumerate(cells().values())}
EAGER_POLICIES = {name: eager("refactor", name) for name in POLICIES}
# The cells that differ only in how they factorize also solve larger models, with longer runs of
# updates. They share this many solves, and each then goes on until all its policies have asked.
LONG_CELLS = list(cells(defaults(["pricing", "ratio_test", "start"])).values())
LONG_ROWS = 100
SOLVES = int(os.environ.get("PIVOTRY_MATRIX_SOLVES", "1440"))
SOLVES_EACH = SOLVES // (len(LONG_CELLS) * len(POLICY_LISTS))

FIRST_START, LATER_START = KINDS["start"].default
# Those, and the cells that differ only in how they pivot, also see the later start take over.
TAKEOVER_CELLS = LONG_CELLS + list(cells(defaults(["scaler", "pivot_search", "start"])).values())
# On a much smaller model, the simplex method ends before the engine first looks at a later start.
TAKEOVER_ROWS = 150


@pytest.fixture
def shared_points(monkeypatch):
    """A start sees no policy, so a cell finds its point for a problem once, and not for each list.

    Finding it takes several times as long as the crossover and all that follows.
    """
    points, find = {}, InteriorPoint.find

    def find_once(start, model):
        problem = start.tolerance, model.method, model.costs.tobytes()
        if problem not in points:
            points[problem] = find(start, model)
        return points[problem]

    monkeypatch.setattr(InteriorPoint, "find", find_once)


def solves_using_all(config, turn):
    """The counters of those solves that use every strategy. There must be one."""
    missed = []
    for result, idle in solves(config, turn):
        if idle:
            missed.append(idle)
        else:
            assert_crosses_over_if_due(config, result.stats)
            yield result.stats
    assert len(missed) < len(PROBLEMS), f"each solve left some of {config} unused: {missed}"


def assert_crosses_over_if_due(config, stats):
    crossed = stats.get("crossover", {}).get("work", 0) > 0
    assert crossed == bool(stats["start_used"].get("interior-point")), config


def assert_long_solves(cell, policies, turn):
    refactor = [{"name": name, **POLICIES[name]} for name in policies]
    config = pivotry.Config(**cell, refactor=refactor, presolve=False)
    granted = dict.fromkeys(policies, 0)
    for solved, (result, idle) in enumerate(solves(config, turn, LONG_ROWS), 1):
        stats, reasons = result.stats, result.stats["refactor_reasons"]
        assert not idle
        assert stats["updates"] > stats["factorizations"] > 1
        assert stats["policy_calls"] == dict.fromkeys(policies, stats["updates"])
        assert sum(reasons[name] for name in policies) > 0
        for name in policies:
            granted[name] += reasons[name]
        if solved >= SOLVES_EACH and all(granted.values()):
            return
    assert all(granted.values()), f"a policy of {policies} never asked: {granted}"


def assert_each_list_solves(chosen, number):
    """In solves that use all the cell's strategies, every policy asks and crossover pivots."""
    granted, crossover = Counter(), 0
    # A loop, as pytest takes longer over a test than the engine takes over a solve.
    for turn, policies in enumerate(POLICY_LISTS, number):
        refactor = [EAGER_POLICIES[name] for name in policies]
        config = pivotry.Config(**chosen, refactor=refactor, presolve=False)
        stats = next(solves_using_all(config, turn))
        granted.update(stats["refactor_reasons"])
        crossover += stats["iterations_by_phase"]["crossover"]
    assert bool(crossover) == (chosen["start"].name == "interior-point")
    for name, policy in EAGER_POLICIES.items():
        if not granted[name]:
            config = pivotry.Config(**chosen, refactor=policy, presolve=False)
            asked = (stats["refactor_reasons"][name] for stats in solves_using_all(config, 0))
            assert any(asked), f"{name} never asked"


def assert_presolved_solve(chosen, turn):
    """With the default list of starts, whose later one so small a model never needs."""
    refactor = [EAGER_POLICIES[name] for name in POLICY_LISTS[turn % len(POLICY_LISTS)]]
    config = pivotry.Config(**chosen | {"start": None}, refactor=refactor, presolve=True)
    assert any(
        idle == [config.start[1]] and result.stats.get("presolve")
        for result, idle in solves(config, turn)
    ), f"no solve of a reduced model used all of {config}"


def assert_takeover(cell, turn):
    starts = [FIRST_START, {"name": LATER_START, "patience": 0}]
    config = pivotry.Config(**cell | {"start": starts}, presolve=bool(turn % 2))
    result, idle = checked(config, "plain", TAKEOVER_ROWS, "auto")
    assert not idle
    assert result.stats["start_used"] == {LATER_START: 1}
    assert result.stats["crossover"]["work"] > 0


@pytest.mark.usefixtures("shared_points")
def test_the_cell_solves_with_each_list_of_policies(cell):
    """Combinations begin at each problem in turn, at the same one in a slice as in the whole."""
    chosen = {kind: eager(kind, name) for kind, name in cell.items()}
    number = NUMBERS[tuple(cell.values())]
    assert_each_list_solves(chosen, number)
    if cell in LONG_CELLS:
        for turn, policies in enumerate(POLICY_LISTS, number):
            assert_long_solves(cell, policies, turn)
    if cell["start"] == FIRST_START:
        assert_presolved_solve(chosen, number // len(names("start")))
    if cell in TAKEOVER_CELLS:
        assert_takeover(cell, TAKEOVER_CELLS.index(cell))


@pytest.mark.parametrize(
    ("strategy", "message"),
    [
        ({"name": "interior-point", "max_iterations": 2}, "each solve left some of"),
        ({"name": "min-diagonal", "floor": 1e-30}, "min-diagonal never asked"),
    ],
)
def test_a_cell_fails_if_its_start_gives_up_or_a_policy_never_asks(strategy, message, monkeypatch):
    [cell] = cells(defaults()).values()
    chosen = {kind: eager(kind, name) for kind, name in cell.items()}
    if strategy["name"] in POLICIES:
        monkeypatch.setitem(EAGER_POLICIES, strategy["name"], strategy)
    else:
        chosen["start"] = strategy
    with pytest.raises(AssertionError, match=message):
        assert_each_list_solves(chosen, 0)
