"""A result on the terminal, for a person."""

from __future__ import annotations

from pivotry.cli.solution import Show, print_solution
from pivotry.cli.terminal import WIDTH, say, say_wrapped, width_of
from pivotry.model.result import Result, Status
from pivotry.report.facts import facts_of, figures_of, strategies_of
from pivotry.report.findings import Findings

# Where the text beside each label begins.
MARGIN = 12

_POINTERS = {
    Status.INFEASIBLE: "Add --explain to see which rows and bounds conflict.",
    Status.UNBOUNDED: "Add --explain to see which columns can move without limit.",
}


def print_summary(findings: Findings, show: Show | None) -> None:
    result = findings.result
    color = "green" if result.status == Status.OPTIMAL and not result.doubtful else "yellow"
    for label, text in facts_of(result, findings.title).items():
        stress = label == "Status"
        say_wrapped(f"{label:{MARGIN}}{text}", MARGIN, bold=stress, color=color if stress else None)
    _print_strategies(result)
    if result.status == Status.OPTIMAL:
        print_solution(findings, show)
    elif findings.explanation is not None:
        heading, *lines = findings.explanation.lines()
        say()
        say_wrapped(heading, bold=True)
        for line in lines:
            say_wrapped(line, 6)
    elif result.status in _POINTERS and "explanation" not in findings.asked:
        say()
        say(_POINTERS[result.status])


def _print_strategies(result: Result) -> None:
    _print_list("Strategies", [f"{noun}: {names}" for noun, names in strategies_of(result).items()])
    for k, (name, (first, *rest)) in enumerate(figures_of(result).items()):
        _print_list("" if k else "Figures", [f"{name}: {first}", *rest])


def _print_list(label: str, phrases: list[str]) -> None:
    """Lines break between the phrases, and not within them."""
    lines: list[str] = []
    for phrase in phrases:
        if lines and MARGIN + width_of(f"{lines[-1]} {phrase},") <= WIDTH:
            lines[-1] += f" {phrase},"
        else:
            lines.append(f"{phrase},")
    for k, line in enumerate(lines, 1):
        text = line[:-1] if k == len(lines) else line
        say_wrapped(f"{label if k == 1 else '':{MARGIN}}{text}", MARGIN)
