"""A strategy's own figures in the result."""

import json
import math

import numpy as np
import pytest

import pivotry
from built_ins import KINDS, built_ins
from pivotry.formats.result import result_to_json
from pivotry.testing.models import generate

MODEL = generate("plain").model


def giving(figures, base=pivotry.Pricing):
    return type("Mine", (base,), {"name": "mine", "figures": lambda self: figures})


class Counting(pivotry.Pricing):
    name = "counting"
    pivots = 0

    def update(self, candidates):
        self.pivots += 1

    def figures(self):
        return {"pivots": self.pivots}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_can_give_them(kind):
    result = pivotry.solve(MODEL, **{kind: giving({"answer": 42}, built_ins(kind)[-1])})
    assert result.stats["figures"]["mine"] == {"answer": 42}


@pytest.mark.parametrize("keys", [{}, {"presolve": False}, {"iteration_limit": 9}, {"exact": True}])
def test_they_are_asked_for_when_the_solve_ends(keys):
    stats = pivotry.solve(MODEL, pricing=Counting, **keys).stats
    assert stats["figures"]["counting"]["pivots"] == stats["updates"] > 0


def test_a_solver_keeps_its_instance_and_each_result_its_own_figures():
    solver = pivotry.Solver(MODEL, pricing=Counting, presolve=False)
    first = solver.solve(iteration_limit=9)
    second = solver.solve()
    pivots = [result.stats["figures"]["counting"]["pivots"] for result in (first, second)]
    assert pivots == [9, 9 + second.stats["updates"]]


def test_they_are_saved_as_json():
    figures = {"count": np.int64(3), "share": np.float32(0.5), "why": "text", "never": math.inf}
    result = pivotry.solve(MODEL, pricing=giving(figures))
    saved = json.loads(json.dumps(result_to_json(result), allow_nan=False))["stats"]["figures"][
        "mine"
    ]
    assert saved == {"count": 3, "share": 0.5, "why": "text", "never": None}


@pytest.mark.parametrize(
    ("figures", "message"), [([1], "must return a dict"), ({"x": np.ones(2)}, "no number or text")]
)
def test_anything_else_is_a_fault(figures, message):
    with pytest.raises(pivotry.PluginError, match=f"'mine' .*{message}"):
        pivotry.solve(MODEL, pricing=giving(figures))


def test_strategies_of_one_name_keep_their_own_figures():
    rule, test = giving({"rule": 1}), giving({"test": 1}, built_ins("ratio_test")[-1])
    figures = pivotry.solve(MODEL, pricing=rule, ratio_test=test).stats["figures"]
    assert (figures["mine"], figures["mine (2)"]) == ({"rule": 1}, {"test": 1})


def test_a_later_solve_has_no_figures_of_the_start():
    solver = pivotry.Solver(MODEL, start="interior-point", presolve=False)
    assert "interior-point" in solver.solve().stats["figures"]
    assert "figures" not in solver.solve().stats
