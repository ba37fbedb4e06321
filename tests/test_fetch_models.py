"""The command that fetches the public models, against a mirror in a local folder."""

import bz2
import gzip
import os
from pathlib import Path

import pytest

import fetch_models
import pivotry
from public_models import VARIABLE, public, read_expected

PLAN = Path(__file__).parents[1] / "docs" / "examples" / "plan.mps"
PACK = {".gz": gzip.compress, ".bz2": bz2.compress}
MODELS = {model["file"]: model for model in fetch_models.read_catalogue()}


@pytest.fixture
def origins(tmp_path):
    """A mirror with one small model in the place of each, packed as that one is."""
    paths = {}
    for name, model in MODELS.items():
        path = tmp_path / "mirror" / model["repository"] / model["commit"] / model["path"]
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(PACK.get(path.suffix, bytes)(PLAN.read_bytes()))
        paths[name] = path
    return paths


@pytest.fixture
def fetch(tmp_path, origins):
    mirror = (tmp_path / "mirror").as_uri()
    return lambda *flags: fetch_models.main([str(tmp_path / "models"), "--mirror", mirror, *flags])


def listed(tmp_path):
    return {case.name for case in read_expected(tmp_path / "models")}


def test_the_tests_accept_the_folder(fetch, tmp_path, monkeypatch, capsys):
    assert fetch() == 0
    unconverted = {name for name, model in MODELS.items() if model["path"].endswith(".gdx")}
    assert listed(tmp_path) == MODELS.keys() - unconverted
    complaints = capsys.readouterr().err
    assert unconverted
    assert all(f"left out {name}" in complaints for name in unconverted)
    monkeypatch.setenv(VARIABLE, str(tmp_path / "models"))
    cases = {param.id: param.values[0] for param in public(*{n.split("/")[0] for n in MODELS})}
    assert cases["netlib/afiro.mps.gz"].objective == pytest.approx(-406659 / 875)
    plan = pivotry.read(PLAN)
    assert all(pivotry.read(case.path) == plan for case in cases.values())


def test_a_failure_is_named_and_the_next_run_fetches_only_that(fetch, origins, tmp_path, capsys):
    absent, cut = "netlib/afiro.mps.gz", "large/ken-11.mps.gz"
    whole = {name: origins[name].read_bytes() for name in (absent, cut)}
    origins[absent].unlink()
    origins[cut].write_bytes(whole[cut][:100])
    assert fetch("--only", "netlib", "large") == 1
    complaints = capsys.readouterr().err
    assert all(f"could not fetch {name}" in complaints for name in whole)
    assert not listed(tmp_path) & whole.keys()
    assert {name.split("/")[0] for name in listed(tmp_path)} == {"netlib", "large"}

    for name, data in whole.items():
        origins[name].write_bytes(data)
    assert fetch("--only", "netlib", "large") == 0
    assert capsys.readouterr().out.count("fetched ") == 2
    assert listed(tmp_path) >= whole.keys()


@pytest.mark.skipif(not os.environ.get(VARIABLE), reason=f"set {VARIABLE} to the public models")
def test_the_catalogue_agrees_with_the_folder_in_use():
    cases = [c for c in read_expected(Path(os.environ[VARIABLE])) if c.name in MODELS]
    assert cases
    for case in cases:
        model = MODELS[case.name]
        assert case.status == model["status"]
        assert case.objective == pytest.approx(float(model["objective"] or "nan"), nan_ok=True)
