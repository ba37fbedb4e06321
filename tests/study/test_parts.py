"""The parts of study/ depend one way, as the diagram in its docstring shows."""

from pivotry import study
from test_imports import CORE, core_imports

MODULES = [module for module in CORE if module.split(".")[:2] == ["pivotry", "study"]]
LINES = [line.partition("|")[0].split() for line in study.__doc__.splitlines() if "|" in line]
DEPTH = {name: depth for depth, names in enumerate(LINES) for name in names}


def part(module):
    return [*module.split("."), "__init__"][2]


def uses():
    """Each pair of parts in which the first imports the second."""
    pairs = ((module, other) for module in MODULES for other in core_imports(module))
    return {(part(module), part(other)) for module, other in pairs if other in MODULES}


def test_the_diagram_shows_every_part():
    assert set(DEPTH) == set(map(part, MODULES))


def test_a_part_uses_only_those_below_it():
    assert ("running", "measuring") in uses()
    assert [(a, b) for a, b in uses() if a != b and DEPTH[b] <= DEPTH[a]] == []


def test_a_report_needs_nothing_but_the_rows():
    assert {b for a, b in uses() if a == "reports"} <= {"reports", "statistics", "rows"}
