"""`tox -e oldest` must have the oldest versions, which another package's needs could raise."""

from importlib.metadata import requires, version

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

pytestmark = pytest.mark.oldest

NEEDED = [Requirement(line) for line in requires("pivotry")]


@pytest.mark.parametrize("needed", NEEDED, ids=lambda needed: needed.name)
def test_the_installed_version_is_the_lower_bound(needed):
    [bound] = [clause.version for clause in needed.specifier if clause.operator == ">="]
    assert Version(version(needed.name)) == Version(bound)
