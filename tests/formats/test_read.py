import bz2
import gzip
import io
import lzma
import random
import struct
import sys
from pathlib import Path

import pulp
import pytest

import pivotry
from highs_models import load_into_highs, numbers, read_by_highs, solve_by_highs
from pivotry import FormatError
from pivotry.formats import limits, source
from pivotry.formats.text import decode, read_text
from public_models import public, read_expected

CASES = Path(__file__).parent / "cases"
LP = "Maximize\n gain: 3 {0} + y \\ note\nSubject To\n cap: {0} + y <= 4\nEnd\n"
MPS = "NAME\nROWS\n N gain\n L cap\nCOLUMNS\n {0} gain 3 cap 1\nRHS\n rhs cap 4\nENDATA\n"
BOTH = pytest.mark.parametrize("text", [LP, MPS], ids=["lp", "mps"])


@pytest.mark.parametrize(
    "case",
    [pytest.param(case, id=case.name) for case in read_expected(CASES)]
    + public("written-by-tools"),
)
def test_expected_answer(case):
    if case.status == "error":
        with pytest.raises(FormatError, match=rf"{case.path.name}, line \d+: found"):
            pivotry.read(case.path)
        return
    status, objective = solve_by_highs(pivotry.read(case.path))
    assert status == case.status
    if status == "optimal":
        assert objective == pytest.approx(case.objective, abs=case.tolerance)


@pytest.mark.parametrize(
    "case", public("written-by-tools", names=["pyomo-temoa-utopia", "pypsa-flexable"])
)
def test_files_of_tools_raise_no_doubt(case):
    assert pivotry.read(case.path).warnings == ()


@pytest.mark.parametrize("case", public("netlib", names=["forplan", "boeing1", "pilot4", "seba"]))
def test_same_numbers_as_highs(case):
    assert numbers(pivotry.read(case.path)) == numbers(read_by_highs(case.path))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_written_by_pulp(tmp_path, suffix):
    problem = pulp.LpProblem("shop", pulp.LpMaximize)
    variable = getattr(problem, "add_variable", pulp.LpVariable)
    a = variable("inflow (north)", None, 5)
    b = variable("e1", -2, 7, cat="Integer")
    c = variable("gen", cat="Binary")
    d = variable("end", 0, cat="Integer")
    e = variable("bin")
    problem += a - 2 * b + 10 * c + 100 * d + e
    problem += 2 * d - a <= 2, "link"
    problem += e - c == -3
    path = tmp_path / f"shop{suffix}"
    (problem.writeLP if suffix == ".lp" else problem.writeMPS)(str(path))
    model = pivotry.read(path)
    assert solve_by_highs(model) == ("optimal", 367)
    assert {model.column_names[j] for j in model.integer.nonzero()[0]} == {"e1", "gen", "end"}


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize(
    "name", ["lp_ranged_rows.lp", "lp_objective_constant.lp", "mps_negative_up_bound.mps"]
)
def test_written_by_highs(tmp_path, name, suffix):
    model = pivotry.read(CASES / name)
    load_into_highs(model).writeModel(str(path := tmp_path / f"out{suffix}"))
    assert solve_by_highs(pivotry.read(path)) == solve_by_highs(model)


@BOTH
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", " \t\n\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_however_it_was_saved(parse, text, encoding, ending):
    text = text.format("Größe€")
    model = parse(text.replace("\n", ending).rstrip().encode(encoding))
    assert model == parse(text)
    assert model.column_names[0] == "Größe€"


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf16_with_no_mark_and_few_latin_letters(parse, encoding):
    text = "\\" + "производство" * 400 + "\n" + LP.format("x")
    assert parse(text.encode(encoding)) == parse(text)


def test_second_byte_that_looks_like_a_comment(parse):
    assert parse(LP.format("表示").encode("cp932")) == parse(LP.format("表示"))


def test_declared_encoding(parse):
    text = "\\ENCODING=KOI8-R\n" + LP.format("цех")
    assert parse(text.encode("koi8-r")).column_names == ("цех", "y")


def test_text_helpers(tmp_path):
    assert decode("a\xa0=\r\n1\x1a".encode("utf-16")) == "a =\n1"
    with pytest.raises(FormatError, match=r"cannot read .*absent"):
        read_text(tmp_path / "absent")


@BOTH
@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_compression(parse, text, pack, monkeypatch):
    data = text.format("x").encode()
    model = parse(data)
    assert parse(pack(data)) == parse(pack(data[:20]) + pack(data[20:])) == model
    with pytest.raises(FormatError, match="damaged or cut short"):
        parse(pack(data)[:-5])
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(pack(data))))
    assert pivotry.read("-") == model
    monkeypatch.setattr(source, "_CHUNK", 16)
    monkeypatch.setattr(source, "_UNCOUNTED_BYTES", 40)
    assert parse(pack(data)) == model


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_size_limit(parse, pack, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TEXT_BYTES", 1000)
    text = LP.format("x")
    assert parse(pack(text.ljust(1000).encode())).shape == (1, 2)
    with pytest.raises(FormatError, match="limit of 1,000 bytes"):
        parse(pack(text.ljust(1001).encode()))


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_a_bomb_is_refused_early_but_no_model_that_packs_well(parse, pack, monkeypatch):
    monkeypatch.setattr(source, "_CHUNK", 1024)
    monkeypatch.setattr(limits, "MAX_TEXT_BYTES", 1_000_000)
    sizes, check_size = [], source.check_size
    monkeypatch.setattr(source, "check_size", lambda size: (sizes.append(size), check_size(size)))
    for line in (b"* padding\n", b"*".ljust(1023) + b"\n"):
        with pytest.raises(FormatError, match=r"again and again.*limit of 1,000,000 bytes"):
            parse(pack(line * (10_240 // len(line))) * 150)
    assert max(sizes) < 200_000

    # Its start packs so well that, by the rate alone, it would pass the limit.
    rows = "".join(f"c{i}: {'+ x + y ' * 30} >= 1\n" for i in range(600))
    noise = random.Random(0).randbytes(50_000).hex()
    assert parse(pack(f"min\nx\nst\n{rows}\\{noise}\nend".encode())).shape == (600, 2)


@BOTH
def test_name_limit(parse, text):
    name = "x" * limits.MAX_NAME_BYTES
    assert parse(text.format(name)).column_names[0] == name
    with pytest.raises(FormatError, match=r"line \d: found a name of 1,000,001 bytes"):
        parse(text.format(name + "x"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "line 1: found the end of the file, expected an MPS file"),
        (b"* note\n\nhello", "line 3: found 'hello'"),
        (b"PK\x03\x04abc", "a zip archive"),
        (LP.replace("note", "\0").encode(), "line 2: found binary data"),
        (LP.encode("utf-16")[:-1], "damaged at byte"),
    ],
)
def test_no_model(parse, content, message):
    with pytest.raises(FormatError, match=message):
        parse(content)


def test_numbers_are_correctly_rounded(parse):
    rng = random.Random(1)
    texts = ["9007199254740993", "9007199254740992e22", "5e-324", "1.7976931348623157e308", "1e23"]
    texts += ["0." + "0" * 400 + "1e401", "1" + "0" * 400 + "e-400", "1e-99999999999999999999999"]
    for _ in range(3000):
        digits = str(rng.randrange(10 ** rng.randint(1, 22)))
        point = rng.randint(0, len(digits))
        texts.append(f"{digits[:point]}.{digits[point:]}e{rng.randint(-30, 30)}")
        texts.append(repr(struct.unpack("d", struct.pack("Q", rng.randrange(0x7FF << 52)))[0]))
        # Halfway between two doubles, or next to that.
        texts.append(f"{rng.randrange(2**52, 2**53)}.{rng.choice('456')}")
        texts.append(f"{rng.randrange(2**53, 10**17)}e{rng.randint(-22, 22)}")
    expected = [-float(text) for text in texts]
    terms = "".join(f"-{text}x{j}" for j, text in enumerate(texts))
    assert parse(f"min\n{terms}\nend").costs.tolist() == expected
    for letter in "ED":
        lines = "".join(f" x{j} o -{text.replace('e', letter)}\n" for j, text in enumerate(texts))
        assert parse(f"ROWS\n N o\nCOLUMNS\n{lines}ENDATA").costs.tolist() == expected
