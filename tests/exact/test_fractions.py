"""Exact answers as data: in JSON, in pickles and on the screen, at any length."""

import copy
import json
import pickle
import sys
from fractions import Fraction

import pytest

import pivotry
from pivotry.formats.exact import exact_from_json, exact_to_json
from pivotry.model.exact import Exact, coprime_fraction

MODEL = pivotry.Model([1, 1], [[1, 1]], row_names=["c"], column_names=["a", "b"])
SHORT = Exact(Fraction(-406659, 875), (Fraction(0), Fraction(7)), (Fraction(1, 3),))
LONG = Fraction(-(10**5000) - 1, 3 * 10**4999)


def test_the_json_is_text_by_name():
    assert exact_to_json(MODEL, "optimal", SHORT) == {
        "objective": "-406659/875",
        "x": {"a": "0", "b": "7"},
        "duals": {"c": "1/3"},
        "ray": None,
    }


@pytest.mark.parametrize(
    ("status", "exact"),
    [
        ("optimal", None),
        ("optimal", SHORT),
        ("optimal", Exact(LONG, (LONG, Fraction(10**5000)), (1 / LONG,))),
        ("infeasible", Exact(ray=(Fraction(-1),))),
        ("unbounded", Exact(x=SHORT.x, ray=(Fraction(1), LONG))),
    ],
)
def test_round_trips(status, exact):
    limit = sys.get_int_max_str_digits()
    text = json.dumps(exact_to_json(MODEL, status, exact))
    assert exact_from_json(MODEL, status, json.loads(text)) == exact
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        assert pickle.loads(pickle.dumps(exact, protocol)) == exact
    assert copy.deepcopy(exact) == exact
    assert sys.get_int_max_str_digits() == limit


def test_reading_reduces_and_follows_the_models_order():
    exact = exact_from_json(MODEL, "optimal", {"x": {"b": "-010/04", "a": "-0"}})
    assert [value.as_integer_ratio() for value in exact.x] == [(0, 1), (-5, 2)]


@pytest.mark.parametrize(
    "text",
    ["1e999999999", "1/0", "1/-2", "1/2/3", "", " 1", "1\n", "0x10", "1_0", "\u0661", 1, True, []],
)
def test_anything_but_a_fraction_as_text_is_refused(text):
    with pytest.raises(pivotry.FormatError, match=r"for exact\.x\['b'\], expected a whole number"):
        exact_from_json(MODEL, "optimal", {"x": {"a": "1", "b": text}})


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ([], "for exact, expected an object"),
        ({"objective": 0.5}, r"found 0\.5 for exact\.objective"),
        ({"x": ["1", "2"]}, "expected an object of column names"),
        ({"x": {"a": "1"}}, "no value for column 'b'"),
        ({"duals": {"c": "1", "d": "1"}}, "names 'd', but the model has no such row"),
    ],
)
def test_a_malformed_object_is_refused(document, message):
    with pytest.raises(pivotry.FormatError, match=message):
        exact_from_json(MODEL, "optimal", document)


def test_the_repr_is_short():
    assert repr(SHORT) == "<Exact: objective -406659/875, x of length 2, duals of length 1>"
    assert repr(Exact(LONG)) == "<Exact: objective about -3.3333333333333333>"


def test_a_fraction_made_without_a_gcd_is_an_ordinary_one():
    made, ordinary = coprime_fraction(-3, 4), Fraction(-3, 4)
    assert type(made) is Fraction
    assert (made, hash(made), made * 2) == (ordinary, hash(ordinary), ordinary * 2)
