"""Seeded mutations of our own files. PIVOTRY_FUZZ sets how many are tried on each reader."""

import gzip
import os
import random
import re
from pathlib import Path

import numpy as np
import pytest

import pivotry
from highs_models import numbers
from pivotry.formats.result import read_result

ROUNDS = int(os.environ.get("PIVOTRY_FUZZ", "1500"))
HERE = Path(__file__).parent
FILES = sorted(
    [
        *HERE.glob("cases/*"),
        *HERE.glob("dialects/*"),
        *HERE.glob("typed/*"),
        *HERE.parents[1].glob("docs/examples/*.lp"),
    ]
)
WORDS = [
    *b"+ - <= >= = : [ ] * ^ / -> $ \\ ( , . e D 1e 1e308 1e999 -1e30 -0 inf nan x-y 1_2".split(),
    *b"End st gen bin free sos Bounds RHS RANGES BOUNDS ROWS COLUMNS ENDATA OBJSENSE NAME".split(),
    *b"OBJNAME QUADOBJ 'MARKER' 'INTORG' N E UP MI BV XU UL null 1d-400".split(),
    *(b"\n", b"\r", b"\t", b" " * 9, b"\0", b"\xff", b"\x1a", b"9" * 30, b"." + b"3" * 30),
    *(text.encode() for text in ("é", "量", "\u2212", "\u2003", "\ufeff")),
    b"\\ LP format - for model browsing\n",
    b"\\ENCODING=utf-16\n",
]


def mutate(data, rng):
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        parts = re.split(rng.choice([rb"(?<=\n)", rb"(\s+)", rb"(\s+)", rb"(?s)(.)"]), data)
        i, j = rng.randrange(len(parts)), rng.randrange(len(parts))
        match rng.randrange(8):
            case 0:
                del parts[i]
            case 1:
                parts[i], parts[j] = parts[j], parts[i]
            case 2:
                parts.insert(i, parts[j])
            case 3:
                parts[i] = rng.randbytes(1)
            case 4 if rng.random() < 0.3:
                parts[i:] = [rng.choice([b"", *WORDS])]
            case 5:
                parts.insert(i, rng.choice(WORDS))
            case _:
                parts[i] = rng.choice(WORDS)
        data = b"".join(parts)
    return data


def survivors(originals, path, read):
    """What `read` makes of each mutant that it does not refuse."""
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        data = rng.choice(originals)
        path.write_bytes(mutate(gzip.compress(data, mtime=0) if seed % 50 == 0 else data, rng))
        try:
            yield seed, read(path)
        except pivotry.FormatError:
            continue


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("suffix", [".mps", ".lp"])
def test_models(tmp_path, suffix):
    originals = [path.read_bytes() for path in FILES if path.suffix == suffix]
    pivotry.write(
        pivotry.read(HERE / "cases/lp_ranged_rows.lp"), copy := tmp_path / f"copy{suffix}"
    )
    count = 0
    for seed, model in survivors([*originals, copy.read_bytes()], tmp_path / "in", pivotry.read):
        count += 1
        matrix = model.columns
        assert np.isfinite(matrix.value).all(), seed
        assert ((matrix.index >= 0) & (matrix.index < model.shape[0])).all(), seed
        if count % 10 == 0:
            pivotry.write(model, copy)
            assert numbers(pivotry.read(copy)) == numbers(model), seed
    assert ROUNDS / 20 < count < ROUNDS


def test_bases(tmp_path):
    names = ["x", "my y", "z"]
    model = pivotry.Model([1] * 3, np.eye(3), row_names=["a", "b b", "c"], column_names=names)
    original = (HERE / "saved/small.bas").read_bytes()
    bases = list(
        survivors([original], tmp_path / "in", lambda path: pivotry.read_basis(path, model))
    )
    assert bases
    for seed, basis in bases:
        assert [*basis.rows, *basis.columns].count(pivotry.BasisStatus.BASIC) == 3, seed


def test_results(tmp_path):
    names = ["=A1", "größe,\n2"]
    model = pivotry.Model([1, 2], [[3, 1]], row_names=["-need"], column_names=names)
    original = (HERE / "saved/result-format-1.json").read_bytes()
    results = list(survivors([original], tmp_path / "in", lambda path: read_result(path, model)))
    assert results
    for seed, result in results:
        assert result.x is None or np.isfinite(result.x).sum() == 2, seed
