import importlib

import attrs
import pytest


@pytest.fixture
def doubt(monkeypatch):
    """Make every result doubtful that an adapter's module gets from one of its functions."""

    def patch(module, function):
        module = importlib.import_module(module)
        solve = getattr(module, function)

        def doubting(*arguments, **keys):
            result = solve(*arguments, **keys)
            return attrs.evolve(result, doubtful=True, warnings=("other", "doubtful: a reason"))

        monkeypatch.setattr(module, function, doubting)

    return patch
