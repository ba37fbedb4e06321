import pytest

from pivotry.study import results


@pytest.fixture
def no_figures(monkeypatch):
    """Drawing takes longer than a small study does."""
    monkeypatch.setattr(results, "to_html", lambda document: "")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"
