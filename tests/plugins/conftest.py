import os

import pytest

from example_packages import install
from pivotry.strategy.registry import REGISTRY


@pytest.fixture(scope="module")
def site(request, tmp_path_factory):
    """The module's PROJECTS, installed and found by the registry until its tests are over."""
    scratch = tmp_path_factory.mktemp("packages")
    for project in request.module.PROJECTS:
        folder = install(project, scratch, os.environ | {"CFLAGS": "-O0"})
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        patch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
        for field, fresh in {"_plugins": None, "_installed": {}, "_found": {}}.items():
            patch.setattr(REGISTRY, field, fresh)
        yield folder
