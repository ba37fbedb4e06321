import copy
import pickle

import numpy as np
import pytest

import pivotry
from pivotry import ConfigError, Option, PluginError


class Tuned(pivotry.Scaler):
    name = "tuned"
    count = Option(3, "A count.", minimum=1, maximum=9)
    share = Option(0.5, "A share.", above=0, below=1)
    fast = Option(False, "A switch.")
    norm = Option("one", "A norm.", choices=("one", "two"))
    size = Option(1, "Any size.")


def test_options_are_read_as_attributes_in_their_own_type():
    tuned = Tuned(count=np.int64(9), share=np.float32(0.25), fast=np.True_, norm=" TWO", size=1e3)
    assert tuned.options == {"count": 9, "share": 0.25, "fast": True, "norm": "two", "size": 1000}
    assert list(map(type, tuned.options.values())) == [int, float, bool, str, int]
    assert (tuned.count, Tuned().count) == (9, 3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"count": 0}, "count of 'tuned' must be a whole number, at least 1 and at most 9"),
        ({"count": 10}, "but is 10"),
        ({"count": 2.5}, "whole number"),
        ({"count": True}, "whole number"),
        ({"count": "3"}, "whole number"),
        ({"count": float("inf")}, "whole number"),
        ({"share": 0}, "above 0 and below 1"),
        ({"share": 1}, "above 0 and below 1"),
        ({"share": float("nan")}, "finite"),
        ({"share": 10**400}, "finite"),
        ({"fast": 1}, "true or false"),
        ({"norm": "tow"}, r"Did you mean 'two'\? Choose from: one, two"),
        ({"norm": 2}, "one of one, two"),
        ({"size": 2**31}, "at most 2147483647"),
        ({"cuont": 1}, r"no option 'cuont'. Did you mean 'count'\? Choose from: count, share"),
    ],
)
def test_a_bad_option_names_its_key_and_range(options, message):
    with pytest.raises(ConfigError, match=message):
        Tuned(**options)


def test_an_assignment_is_validated_and_recorded():
    tuned = Tuned()
    tuned.count = 5
    with pytest.raises(ConfigError, match="at most 9"):
        tuned.count = 50
    assert tuned.options["count"] == 5


def test_a_subclass_inherits_options_and_may_change_a_default():
    class Retuned(Tuned):
        count = 7

    assert (Retuned().count, Retuned(count=2).count, Tuned().count) == (7, 2, 3)
    assert Retuned().share == 0.5
    with pytest.raises(ConfigError, match="at most 9"):
        Retuned(count=10)


def test_one_option_may_serve_under_two_names():
    class Twice(pivotry.Scaler):
        rows = columns = Option(1)

    twice = Twice(rows=2)
    assert (twice.rows, twice.columns) == (2, 1)


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_copy_has_the_options_and_attributes_but_shares_neither(duplicate):
    tuned = Tuned(count=4)
    tuned.seen = [1]
    other = duplicate(tuned)
    assert (other.count, other.seen) == (4, [1])
    other.count = 5
    other.seen.append(2)
    assert (tuned.count, tuned.seen) == (4, [1])


def test_a_bad_declaration_is_refused():
    with pytest.raises(PluginError, match="bool, int, float or str"):
        Option(None)
    with pytest.raises(ConfigError, match="default must be a whole number, at least 1"):
        Option(0, minimum=1)
    with pytest.raises(PluginError, match="cannot call an option 'name'"):
        type("Named", (pivotry.Scaler,), {"name": Option("a")})()
