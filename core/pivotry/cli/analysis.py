"""What `--ranging` and `--explain` add to a solve."""

from __future__ import annotations

import math
from typing import Any

import attrs

import pivotry
from pivotry.cli.terminal import columns, say, warn
from pivotry.errors import ModelError
from pivotry.model.result import Interrupted, Status


@attrs.define
class Analysis:
    """`found` maps the JSON key of each thing asked for to it, or to None if there is none."""

    found: dict[str, pivotry.Ranging | pivotry.Conflict | pivotry.Runaway | None]
    interrupted: bool = False

    def to_dict(self) -> dict[str, Any]:
        return {key: None if item is None else item.to_dict() for key, item in self.found.items()}

    def print(self) -> None:
        for item in self.found.values():
            if isinstance(item, pivotry.Ranging):
                _print_ranging(item)
            elif item is not None:
                _print_block(item.lines())


def analyze(
    result: pivotry.Result, time_limit: float | None, *, ranging: bool, explain: bool
) -> Analysis:
    """Nothing here, not even Ctrl-C, may lose the result. The time limit includes the solve."""
    asked = {"ranging": ranging, "explanation": explain}
    analysis = Analysis({key: None for key, wanted in asked.items() if wanted})
    try:
        if ranging and result.status == Status.OPTIMAL:
            analysis.found["ranging"] = pivotry.ranging(result)
        elif explain and result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
            left = None if time_limit is None else max(time_limit - result.seconds, 0.0)
            analysis.found["explanation"] = pivotry.explain(result, time_limit=left)
        elif ranging:
            warn([f"there are no ranges: the status is {result.status}, not optimal"])
        elif explain:
            warn([f"there is nothing to explain: the status is {result.status}"])
    except Interrupted as interruption:
        analysis.found["explanation"], analysis.interrupted = interruption.explanation, True
    except KeyboardInterrupt:
        warn(["the analysis was interrupted"])
        analysis.interrupted = True
    except ModelError as error:
        warn([str(error)])
    return analysis


def _print_ranging(ranging: pivotry.Ranging) -> None:
    model = ranging.model
    costs = model.costs, ranging.cost_lower, ranging.cost_upper
    sides = ranging.rhs, ranging.rhs_lower, ranging.rhs_upper
    signs = {"lower": ">=", "upper": "<=", "both": "=", "none": "free"}
    say()
    say("The basis stays optimal while any one value stays within its range.")
    for heading, labels, numbers in (
        (("Column", "Cost"), [model.column_names], costs),
        (("Row", "", "Right side"), [model.row_names, map(signs.get, ranging.rhs_side)], sides),
    ):
        cells = [map(_number, vector.tolist()) for vector in numbers]
        if rows := list(zip(*labels, *cells, strict=True)):
            _print_block(columns([(*heading, "From", "To"), *rows], right=range(1, 5)))


def _print_block(lines: list[str]) -> None:
    say()
    say(lines[0], bold=True)
    for line in lines[1:]:
        say(line)


def _number(value: float) -> str:
    return "" if math.isnan(value) else f"{value + 0.0:.10g}"
