"""The fields of a result that are made when they are first read."""

import copy
import gc
import pickle
import weakref

import attrs
import pytest

import pivotry


def shop():
    return pivotry.Model([-3, -5], [[1, 0], [0, 2], [3, 2]], row_upper=[4, 12, 18])


def test_a_result_has_every_field_and_makes_each_once():
    result = pivotry.solve(shop())
    assert "strategies" not in vars(result), "a solve must not pay for it"
    assert "violations" not in vars(result.check)
    assert result.strategies is result.strategies
    assert result.check.violations is result.check.violations
    assert vars(result).keys() == attrs.fields_dict(pivotry.Result).keys()
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        pivotry.solve(shop()).strategies = {}


def test_a_result_without_a_verdict_has_the_defaults():
    result = pivotry.solve(shop(), presolve=False, iteration_limit=0)
    for name in ("objective", "x", "duals", "reduced_costs", "ray", "check", "exact", "remainders"):
        assert getattr(result, name) is attrs.fields_dict(pivotry.Result)[name].default


@pytest.mark.parametrize("clone", [copy.copy, copy.deepcopy, attrs.evolve])
def test_a_copy_has_the_fields_themselves(clone):
    check = pivotry.solve(shop()).check
    assert vars(clone(check)) == {
        "holds": True,
        "violations": check.violations,
        "doubtful": False,
        "reason": None,
    }
    assert vars(clone(pivotry.solve(shop())))["strategies"] == pivotry.Config().to_dict()


def test_a_pickle_names_nothing_that_makes_them():
    stored = pickle.dumps(pivotry.solve(shop()))
    assert b"judge" not in stored
    assert b"copy_record" not in stored
    result = pickle.loads(stored)
    assert len(result.check.violations) == 3
    assert result.strategies == pivotry.Config().to_dict()


def test_checks_compare_by_their_violations():
    read = pivotry.solve(shop()).check
    whole = pivotry.Check(read.holds, read.violations)
    assert pivotry.solve(shop()).check == whole != pivotry.Check(True, ())
    assert hash(pivotry.solve(shop()).check) == hash(whole)
    assert repr(pivotry.solve(shop()).check) == repr(whole)


def test_a_check_that_was_read_lets_its_model_go():
    model = shop()
    check, alive = pivotry.solve(model).check, weakref.ref(model)
    assert check.violations
    del model
    gc.collect()
    assert alive() is None
