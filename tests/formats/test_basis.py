import re
import subprocess
from math import inf
from pathlib import Path

import highspy
import numpy as np
import pulp
import pytest

import pivotry
from highs_models import load_into_highs
from pivotry import Basis, BasisStatus, FormatError, Model, ModelError
from public_models import Expected, public

BASIC, LOWER, UPPER, FREE = BasisStatus
HERE = Path(__file__).parent
PLAN = Expected(HERE.parents[1] / "docs/examples/plan.mps", "optimal", 152685.25)
RANGES = Expected(HERE / "cases/mps_ranges_signs.mps", "optimal", -8668)
MODEL = Model(
    np.ones(5),
    np.ones((3, 5)),
    [1, 1, -inf],
    [2, 2, 3],
    [0, 0, 0, -inf, 0],
    [9, 9, 9, inf, 9],
    row_names=["a", "b b", "c"],
    column_names=["x", "my y", "z", "w", "größe_in_metern"],
)
BASIS = Basis([BASIC, BASIC, UPPER, FREE, LOWER], [UPPER, LOWER, BASIC])
SAVED = HERE / "saved/small.bas"


def test_round_trip_and_saved_file(tmp_path):
    pivotry.write_basis(BASIS, MODEL, path := tmp_path / "b.bas.gz")
    assert pivotry.read_basis(path, MODEL) == pivotry.read_basis(SAVED, MODEL) == BASIS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "NAME\n XU x         a\n XL my y      b b\n UL z\n LL größe_in_metern\nENDATA\n",
        "*\r\nname m VALUES\r\n\txu x a 1.5\r\n\r\nxl my_y  b_b 2 \r\n ul z _dummy_ 9\r\nendata",
    ],
)
def test_however_it_was_saved(tmp_path, text, encoding):
    (path := tmp_path / "b.bas").write_bytes(text.encode(encoding))
    assert pivotry.read_basis(path, MODEL) == BASIS


@pytest.mark.parametrize(
    ("records", "message"),
    [
        (" XU q a\nENDATA", "line 2: found column 'q'.*another model"),
        (" XU x q\nENDATA", "found row 'q'"),
        (" XU x a\n XL z a\nENDATA", "line 3: found row 'a' again"),
        (" XU x a\n UL x\nENDATA", "column 'x' again"),
        (" XU x\nENDATA", "with a column and a row"),
        (" UL x z\nENDATA", "with a column"),
        ("ROWS\nENDATA", "found 'ROWS'"),
        (" XU x a", "cut short"),
    ],
)
def test_errors(tmp_path, records, message):
    (path := tmp_path / "b.bas").write_text(f"NAME\n{records}\n")
    with pytest.raises(FormatError, match=message):
        pivotry.read_basis(path, MODEL)


@pytest.mark.parametrize("basis", [Basis([BASIC], [LOWER]), Basis([BASIC] * 5, [BASIC] * 3)])
def test_writing_what_is_no_basis_of_the_model(tmp_path, basis):
    with pytest.raises(ModelError):
        pivotry.write_basis(basis, MODEL, tmp_path / "b.bas")


def clp(model, *commands):
    """The objective and the iterations of Clp, which is inside the program that PuLP ships."""
    if not hasattr(pulp, "PULP_CBC_CMD"):
        pytest.skip("PuLP 4 ships no solver")
    program = pulp.PULP_CBC_CMD.pulp_cbc_path
    arguments = [program, model, "-presolve", "off", *commands]
    log = subprocess.run(arguments, capture_output=True, text=True, check=True, timeout=60).stdout
    match = re.search(r"Optimal objective (\S+) - (\d+) iterations", log)
    assert match, log
    return float(match[1]), int(match[2])


@pytest.mark.parametrize(
    "case", [PLAN, RANGES, *public("netlib", names=["boeing2", "capri", "forplan"])]
)
def test_exchange_with_clp(tmp_path, case):
    """An optimal basis from either side is optimal at once for the other."""
    model = pivotry.read(case.path)
    pivotry.write(model, mps := tmp_path / "m.mps")

    assert clp(mps, "-dualSimplex", "-basisOut", tmp_path / "theirs.bas")[1] > 0
    basis = pivotry.read_basis(tmp_path / "theirs.bas", model)

    highs = load_into_highs(model)
    start = highspy.HighsBasis()
    kinds = highspy.HighsBasisStatus
    codes = [kinds.kBasic, kinds.kLower, kinds.kUpper, kinds.kZero]
    start.col_status = [codes[status] for status in basis.columns]
    start.row_status = [codes[status] for status in basis.rows]
    highs.setBasis(start)
    highs.run()
    assert highs.getInfo().simplex_iteration_count == 0

    pivotry.write_basis(basis, model, tmp_path / "ours.bas")
    objective, iterations = clp(mps, "-basisIn", tmp_path / "ours.bas", "-primalSimplex")
    assert (objective, iterations) == (pytest.approx(case.objective), 0)


def test_arguments_of_the_wrong_kind_are_named(tmp_path):
    model, path = Model([1], [[1]]), tmp_path / "file.mps"
    basis = pivotry.solve(model).basis
    for function, arguments, message in [
        (pivotry.write_basis, (None, model, path), "Basis, not NoneType"),
        (pivotry.write_basis, (basis, "model.mps", path), "Model, not str"),
        (pivotry.read_basis, (path, "model.mps"), "Model, not str"),
        (pivotry.write, ("model.mps", model), "Model, not str"),
    ]:
        with pytest.raises(ModelError, match=message):
            function(*arguments)
    assert not path.exists()
