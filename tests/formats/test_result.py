import csv
import json
import math
from pathlib import Path

import attrs
import numpy as np
import pytest

from pivotry import FormatError, Model, Result, Status, write_result
from pivotry.formats.result import read_result, result_to_json, write_json
from pivotry.model.check import Check, Violation

MODEL = Model([1, 2], [[3, 1]], 1, row_names=["-need"], column_names=["=A1", "größe,\n2"])
RESULT = Result(
    model=MODEL,
    status=Status.OPTIMAL,
    objective=1 / 3,
    x=np.array([1 / 3, 0]),
    duals=np.array([1 / 3]),
    reduced_costs=np.array([0, 5 / 3]),
    iterations=1,
    seconds=0.5,
    strategies={"updater": "reid"},
    stats={"updates": np.int64(1), "mean_growth_percent": math.nan},
    check=Check(True, (Violation("row bounds", 0.0, 1e-7, "-need"),)),
    warnings=("a doubt",),
)
INFEASIBLE = Result(model=MODEL, status=Status.INFEASIBLE, ray=np.array([1.0]))
UNBOUNDED = Result(model=MODEL, status=Status.UNBOUNDED, x=np.ones(2), ray=np.array([0.0, 1.0]))
SAVED = Path(__file__).parent / "saved/result-format-1.json"


def assert_same(read, written):
    assert result_to_json(read) == result_to_json(attrs.evolve(written, check=None))


@pytest.mark.parametrize("result", [RESULT, INFEASIBLE, UNBOUNDED])
def test_round_trip(tmp_path, result):
    write_json(result, path := tmp_path / "r.json", {"ranging": {"up": math.inf}})
    assert json.loads(path.read_text()) == result_to_json(result) | {"ranging": {"up": None}}
    assert_same(read_result(path, MODEL), result)


def test_format_1_keeps_opening():
    assert_same(read_result(SAVED, MODEL), RESULT)
    assert json.loads(SAVED.read_text())["stats"] == {"updates": 1, "mean_growth_percent": None}


def test_csv_keeps_names_as_text(tmp_path):
    write_result(RESULT, path := tmp_path / "r.CSV")
    with path.open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [
            ["kind", "name", "value", "dual", "ray", "lower", "upper", "slack", "cost"],
            ["status", "optimal", *[""] * 7],
            ["objective", "objective", repr(1 / 3), *[""] * 6],
            ["warning", "a doubt", *[""] * 7],
            ["column", "'=A1", repr(1 / 3), "0.0", "", "0.0", "", "", "1.0"],
            ["column", "größe,\n2", "0.0", repr(5 / 3), "", "0.0", "", "", "2.0"],
            ["row", "'-need", "1.0", repr(1 / 3), "", "1.0", "", "0.0", ""],
        ]
    write_result(INFEASIBLE, path)
    assert path.read_text(encoding="utf-8").endswith("row,'-need,,,1.0,1.0,,,\n")


@pytest.mark.parametrize(("name", "message"), [("r.txt", "must end in"), ("no/r.csv", "folder")])
def test_a_bad_path_is_refused(tmp_path, name, message):
    with pytest.raises(FormatError, match=message):
        write_result(RESULT, tmp_path / name)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "found 2 for format"),
        ('"format": 1', '"format": true', "found true for format"),
        ('"format": 1,', "", 'no "format"'),
        ('"format": 1,', '"format": 1', "line 3"),
        ('"optimal"', '["optimal"]', "for status"),
        ('"=A1": 0.0', '"=A1": NaN', "found NaN"),
        ('"=A1": 0.0', '"=A1": 1e999', "finite number"),
        ('"=A1": 0.0', '"=A1": 1' + "0" * 400, "finite number"),
        ('"=A1": 0.0', '"=A1": "0"', "finite number"),
        ('"=A1": 0.0', '"=A1": 0, "=A1": 1', "twice"),
        ('"=A1": 0.0,', "", "no value for column '=A1'"),
        ('"=A1": 0.0', '"other": 0.0', "another model"),
        ('"ray": null', '"ray": [1, 2]', "for ray"),
        ('"ray": null', '"ray": ' + "[" * 100_000, "nested"),
        ('"iterations": 1', '"iterations": 1.5', "whole number"),
    ],
    ids=lambda text: text[:20],
)
def test_strictness(tmp_path, old, new, message):
    (path := tmp_path / "r.json").write_text(SAVED.read_text().replace(old, new))
    with pytest.raises(FormatError, match=message):
        read_result(path, MODEL)
