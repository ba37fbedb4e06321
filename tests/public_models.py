"""The public models, found through the PIVOTRY_MODELS environment variable."""

import csv
import os
from pathlib import Path
from typing import NamedTuple

import pytest

VARIABLE = "PIVOTRY_MODELS"


class Expected(NamedTuple):
    path: Path
    status: str
    objective: float

    @property
    def name(self):
        return f"{self.path.parent.name}/{self.path.name}"

    @property
    def tolerance(self):
        """Netlib's optima are known exactly; the others come from other solvers."""
        relative = 1e-8 if self.path.parent.name == "netlib" else 1e-6
        return relative * max(1.0, abs(self.objective))


def read_expected(folder):
    """The rows of a folder's expected.csv."""
    with (folder / "expected.csv").open(encoding="utf-8", newline="") as file:
        return [
            Expected(folder / row["file"], row["status"], float(row["objective"] or "nan"))
            for row in csv.DictReader(file)
        ]


def public(*folders, names=None):
    """Parameters for the models in these folders, or one skip that says what is missing."""
    root = os.environ.get(VARIABLE)
    if not root:
        reason = f"set {VARIABLE} to the folder of public models"
        return [pytest.param(None, marks=pytest.mark.skip(reason=reason))]
    return [
        pytest.param(case, id=case.name)
        for case in read_expected(Path(root))
        if case.path.parent.name in folders
        and (names is None or case.path.name.split(".")[0] in names)
    ]
