"""Ranges and conflicts on awkward numbers, against the oracle in rational arithmetic."""

from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import attrs
import numpy as np
import pytest

import pivotry
from benchmarks import probes
from pivotry import BasisStatus
from pivotry.analysis import ranging as ranging_module
from pivotry.simplex.long_sums import long_numbers
from public_models import public
from rational_oracle import rational
from stress_models import FAMILIES, stress_model

INF = np.inf
MODELS = Path(__file__).parent / "models"
BASIC, AT_LOWER, AT_UPPER, FREE = BasisStatus


def solved(name, **keys):
    return pivotry.solve(pivotry.read(MODELS / f"{name}.lp"), **keys)


def all_ends(ranges):
    ends = ranges.cost_lower, ranges.cost_upper, ranges.rhs_lower, ranges.rhs_upper
    return np.concatenate(ends)


@pytest.mark.parametrize("family", [*FAMILIES, "far_bounds"])
def test_a_slice_of_the_probes(family):
    grades = [probes.probe(family, seed)[1] for seed in range(8 if family in FAMILIES else 60)]
    assert "wrong" not in grades
    assert grades.count("doubtful") <= 1 < grades.count("right")


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("path", sorted(MODELS.glob("*.lp")), ids=lambda path: path.stem)
def test_models_that_mislead_floating_point(path, exact):
    result = solved(path.stem, exact=exact)
    probe = probes.probe_ranging if path.stem.startswith("range") else probes.probe_conflict
    assert probe(result.model, result) == "right"


def test_the_probes_notice_a_false_answer(monkeypatch):
    result = solved("range_fit_1")
    ranges = pivotry.ranging(result)
    for factor in (1 - 1e-6, 1 + 1e-6):
        false = attrs.evolve(ranges, rhs_lower=ranges.rhs_lower * factor)
        assert any(probes.wrong_ranges(result.model, result, false))
    model = pivotry.Model(0, [[1], [1]], [2, 3], INF, 0, 1)
    conflict = pivotry.explain(result := pivotry.solve(model))
    row, bound = conflict.members
    for members in [(row,), (row, attrs.evolve(row, index=1 - row.index), bound)]:
        monkeypatch.setattr(
            pivotry, "explain", lambda _, m=members: attrs.evolve(conflict, members=m)
        )
        assert probes.probe_conflict(model, result) == "wrong"


@pytest.mark.parametrize("exact", [False, True])
def test_a_column_or_row_at_zero_between_far_bounds_stays_there(exact):
    ranges = pivotry.ranging(solved("range_far_bound_1", exact=exact))
    assert ranges.by_name()["hedge"] == (0, 0)
    assert ranges.by_name("rhs")["cover"] == (-INF, -10)
    model = pivotry.Model([0], [[1]], -1e9, 2e9, -INF, INF)
    result = pivotry.solve(model, exact=exact)
    ranges = pivotry.ranging(attrs.evolve(result, basis=pivotry.Basis([BASIC], [FREE])))
    assert (all_ends(ranges).tolist(), ranges.doubtful) == ([0, 0, -INF, 0], False)


@pytest.mark.parametrize("name", ["range_fit_1", "range_fit_3", "range_refused_1"])
def test_after_an_exact_solve_each_end_is_the_nearest_double(name, monkeypatch):
    monkeypatch.setattr(ranging_module, "RATIONAL_BUDGET", 0)
    result = solved(name, exact=True)
    ranges = pivotry.ranging(result)
    assert not ranges.doubtful
    assert not any(probes.wrong_ranges(result.model, result, ranges, rational(2.0**-52)))


def test_a_room_too_small_to_see_is_not_zero_beside_a_rate_as_small():
    result = pivotry.solve(model := stress_model("big_m", 9))
    assert probes.probe_ranging(model, result) == "right"


def test_a_small_end_of_a_large_value_keeps_its_digits():
    model = pivotry.Model([1, 2], [[1, 1], [1, 0]], [1e12, -INF], [1e12, 0.01])
    assert pivotry.ranging(pivotry.solve(model)).rhs_lower[0] == 0.01


@pytest.mark.parametrize("case", public("netlib", names={"afiro", "boeing2", "capri", "degen2"}))
def test_floating_point_alone_gives_the_exact_ranges_of_an_ordinary_model(case, monkeypatch):
    monkeypatch.setattr(ranging_module, "RATIONAL_BUDGET", 0)
    result = pivotry.solve(pivotry.read(case.path), exact=True)
    rounded = pivotry.ranging(attrs.evolve(result, strategies={}))
    assert not rounded.doubtful
    assert all_ends(rounded) == pytest.approx(all_ends(pivotry.ranging(result)), rel=1e-8, abs=0)


def test_what_rationals_cannot_afford_is_doubtful_and_named(monkeypatch):
    result = pivotry.solve(stress_model("big_m", 9))
    truth = pivotry.ranging(result)
    monkeypatch.setattr(ranging_module, "RATIONAL_BUDGET", 0)
    ranges = pivotry.ranging(result)
    assert ranges.doubtful
    assert "rounding errors could not be ruled out" in ranges.warnings[0]
    sure = ~np.concatenate([ranges.cost_doubtful] * 2 + [ranges.rhs_doubtful] * 2)
    assert all_ends(ranges)[sure] == pytest.approx(all_ends(truth)[sure])


@pytest.fixture
def plan():
    return pivotry.solve(pivotry.Model([-3, -2, 1], [[1, 1, 1], [2, 2, 0]], -INF, [4, 9]))


@pytest.mark.parametrize(
    ("columns", "rows", "cause"),
    [
        ([AT_LOWER, BASIC, AT_LOWER], [AT_UPPER, BASIC], "basis is not optimal"),
        ([BASIC, AT_LOWER, AT_LOWER], [BASIC, AT_UPPER], "basis is not optimal"),
        ([BASIC, BASIC, AT_LOWER], [AT_UPPER, AT_UPPER], "basis is singular"),
        ([BASIC, BASIC, BASIC], [BASIC, BASIC], "basis is singular"),
    ],
)
def test_a_false_basis_is_not_traded_for_another(plan, columns, rows, cause):
    ranges = pivotry.ranging(attrs.evolve(plan, basis=pivotry.Basis(columns, rows)))
    assert ranges.basis == pivotry.Basis(columns, rows)
    assert ranges.warnings == (f"the result's {cause}, so all the ranges are doubtful",)


def test_the_ranges_of_a_doubtful_result_are_doubtful(plan):
    assert not pivotry.ranging(plan).doubtful
    assert pivotry.ranging(attrs.evolve(plan, doubtful=True)).cost_doubtful.all()


def test_a_range_that_the_time_limit_cuts_off_holds_only_its_value(plan):
    ranges = pivotry.ranging(plan, time_limit=0)
    assert ranges.warnings[0].startswith("the time limit was reached, so")
    assert ranges.cost_doubtful[0]
    assert ranges.by_name()["x0"] == (-3, -3)
    with pytest.raises(pivotry.ConfigError, match="time_limit"):
        pivotry.ranging(plan, time_limit=-1)


def test_long_numbers_are_the_shortest_decimals():
    values = [0.1, -1234.5678, 1 / 3, 0.1 + 0.2, 1e-30, 1.23456789012345e-9, 1e23, 7.0, 1e15 + 0.5]
    for high, low in long_numbers(np.array(values)).T.tolist():
        assert low == pytest.approx(float(Fraction(Decimal(repr(high))) - Fraction(high)), 1e-15, 0)
