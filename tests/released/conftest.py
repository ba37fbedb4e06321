import shutil
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.jsonl"))
# The examples have tests of their own, which run once they are installed.
collect_ignore = [folder.name for folder in RELEASES]


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    """The folder of each release, which is named after its commit."""
    return request.param


@pytest.fixture
def saved(release, tmp_path, monkeypatch):
    """A copy of what the release saved, as the current folder."""
    ignored = shutil.ignore_patterns("examples")
    monkeypatch.chdir(shutil.copytree(release, tmp_path / "saved", ignore=ignored))
