"""What `--ranging` and `--explain` add to a solve."""

from __future__ import annotations

import attrs

import pivotry
from pivotry.cli.log import logger
from pivotry.cli.terminal import warn
from pivotry.errors import ModelError, OutOfMemoryError
from pivotry.model.result import Interrupted, Status
from pivotry.report.findings import Findings, time_left


def analyze(findings: Findings) -> tuple[Findings, bool]:
    """Add what was asked for, and say whether Ctrl-C cut that short. Nothing loses the result."""
    result = findings.result
    ranging, explain = "ranging" in findings.asked, "explanation" in findings.asked
    try:
        if ranging and result.status == Status.OPTIMAL:
            logger.debug("ranging the costs and right-hand sides")
            ranges = pivotry.ranging(result, time_limit=time_left(result))
            warn(ranges.warnings)
            findings = attrs.evolve(findings, ranging=ranges)
        elif explain and result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
            logger.debug("looking for the explanation, which may take further solves")
            found = pivotry.explain(result, time_limit=time_left(result))
            findings = attrs.evolve(findings, explanation=found)
        elif ranging:
            warn([f"there are no ranges: the status is {result.status}, not optimal"])
        elif explain:
            warn([f"there is nothing to explain: the status is {result.status}"])
    except Interrupted as interruption:
        return attrs.evolve(findings, explanation=interruption.explanation), True
    except KeyboardInterrupt:
        warn(["the analysis was interrupted"])
        return findings, True
    except (ModelError, OutOfMemoryError) as error:
        warn([str(error)])
    return findings, False
