from math import inf
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import pivotry
from highs_models import numbers, read_by_highs, solve_by_highs
from pivotry import FormatError, Model
from public_models import public, read_expected

FORMATS = pytest.mark.parametrize("suffix", [".mps", ".lp"])
CASES = [
    pytest.param(case, id=case.name)
    for case in read_expected(Path(__file__).parent / "cases")
    if case.status != "error"
]
AWKWARD = [
    *("", " ", "a b", "a_b", "a\nb", "a\xa0b", "x-y", "x+y", "2x", ".5", "e1", "[x", "a:b", "a\\b"),
    *("end", "st", "s.t.", "free", "Inf", "nan", "min", "bin", "subject", "to", "a<b", "\u2212x"),
    *(
        "$a",
        "*a",
        "RHS",
        "BOUND",
        "'MARKER'",
        "objective",
        "r",
        "r_upper",
        "x(",
        "\ud800",
        "m  FREE",
    ),
]


def through_file(model, path):
    warnings = pivotry.write(model, path)
    return pivotry.read(path), warnings


def random_model(rng):
    m, n = rng.integers(0, 7, 2)

    def values(*shape, special=(0.0, 1.0, -1.0)):
        plain = rng.normal(size=shape) * 10.0 ** rng.choice([0, 0, 0, 1, -17, 19, -300], shape)
        return np.where(rng.random(shape) < 0.5, plain, rng.choice(special, shape))

    bounds = (0.0, 1.0, inf, -inf, 9e19, -9e19)
    return Model(
        values(n, special=(0.0, -0.0, 1e300)),
        values(m, n, special=(0.0, 0.0, 0.0, 1.0)),
        *(values(size, special=bounds) for size in (m, m, n, n)),
        maximize=bool(rng.integers(2)),
        constant=values(special=(0.0, 1e25)),
        integer=rng.random(n) < 0.3,
        name="two words",
    )


@FORMATS
def test_random_models_come_back_to_the_last_bit(tmp_path, suffix):
    for seed in range(400):
        model = random_model(np.random.default_rng(seed))
        back, warnings = through_file(model, tmp_path / f"m{suffix}")
        assert numbers(back) == numbers(model), seed
        assert (back, warnings, back.warnings) == (model, [], ()), seed


def test_ranges_that_no_double_spans(tmp_path):
    rng = np.random.default_rng(0)
    lower, upper = -rng.random(2000), rng.random(2000)
    width = upper - lower
    assert ((lower + width != upper) & (upper - width != lower)).any()
    model = Model([1], np.ones((2000, 1)), lower, upper)
    assert through_file(model, tmp_path / "m.mps")[0] == model
    other = read_by_highs(tmp_path / "m.mps")
    np.testing.assert_allclose([other.row_lower, other.row_upper], [lower, upper], rtol=1e-15)


@FORMATS
@pytest.mark.parametrize("case", CASES + public("netlib", names=["boeing2", "forplan", "capri"]))
def test_highs_reads_the_same_meaning(tmp_path, case, suffix):
    model = pivotry.read(case.path)
    back, warnings = through_file(model, path := tmp_path / f"m{suffix}")
    assert numbers(back) == numbers(model)
    assert (back == model) == (not warnings)
    if suffix == ".lp" and "[" in path.read_text():
        return  # HiGHS reads no brackets in the names of an LP file
    status, objective = solve_by_highs(read_by_highs(path))
    assert status == case.status
    assert status != "optimal" or abs(objective - case.objective) <= case.tolerance


@FORMATS
@settings(max_examples=120, deadline=None, derandomize=True, database=None)
@given(
    st.lists(st.sampled_from(AWKWARD) | st.text(max_size=4), min_size=1, max_size=9, unique=True)
)
@example(AWKWARD)
def test_names_never_change_the_meaning(tmp_path_factory, suffix, names):
    n = len(names)
    counts = np.arange(1.0, n + 1)
    model = Model(
        counts,
        np.diag(counts),
        counts,
        2,
        np.where(counts % 2, -inf, 1),
        integer=True,
        name=names[-1],
        objective_name=names[0],
        row_names=names,
        column_names=names,
    )
    back, warnings = through_file(model, tmp_path_factory.getbasetemp() / f"names{suffix}")
    assert (numbers(back), back.warnings) == (numbers(model), ())
    assert (back == model) == (not warnings)


@FORMATS
def test_only_the_illegal_name_changes(tmp_path, suffix):
    model = Model([1, 2, 3], [[1, 1, 1]], column_names=["a b", "a_b", "größe[1,2]"])
    back, warnings = through_file(model, tmp_path / f"m{suffix}")
    assert back.column_names == ("a_b_2", "a_b", "größe[1,2]")
    assert warnings == ["column names that the format cannot hold are changed: 'a b' to 'a_b_2'"]


@pytest.mark.parametrize("edit", [" + 3 x1", "", " + 2 x1 + x2"])
def test_edited_twin_rows_stay_apart(tmp_path, edit):
    pivotry.write(Model([1, 1], [[1, 2]], 3, 4), path := tmp_path / "m.lp")
    path.write_text(path.read_text().replace(" + 2 x1 <=", f"{edit} <="))
    assert pivotry.read(path).row_upper.tolist() == [inf, 4]


@pytest.mark.parametrize(
    ("name", "magic"), [("m.lp.gz", b"\x1f\x8b"), ("M.MPS.BZ2", b"BZh"), ("m.mps.xz", b"\xfd7z")]
)
def test_compression(tmp_path, name, magic):
    model = Model([1], [[2]], 3)
    assert through_file(model, tmp_path / name)[0] == model
    assert (tmp_path / name).read_bytes().startswith(magic)


def test_unknown_suffix(tmp_path):
    with pytest.raises(FormatError, match=r"must end in \.mps or \.lp"):
        pivotry.write(Model([1], [[2]]), tmp_path / "m.txt")
    assert not list(tmp_path.iterdir())
