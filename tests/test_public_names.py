import re
from pathlib import Path

import pivotry


def test_the_docs_list_exactly_the_public_names():
    page = (Path(__file__).parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
    cells = re.findall(r"^\| (`.*?`) \|", page.partition("## Public names")[2], re.MULTILINE)
    assert sorted(re.findall(r"`(\w+)`", " ".join(cells))) == sorted(pivotry.__all__)
