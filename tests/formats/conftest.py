import pytest

import pivotry


@pytest.fixture
def parse(tmp_path):
    """Read a model from text or bytes, saved under a name that tells nothing."""

    def read(content):
        path = tmp_path / "model.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return pivotry.read(path)

    return read
