"""What the three ways in have in common."""

from pivotry.driver.run import Progress
from pivotry.model.result import Result


def integers_refused(switch: str) -> str:
    return (
        "the problem has integer variables, but Pivotry solves only linear programs: "
        f"give {switch} to solve its LP relaxation"
    )


def print_progress(progress: Progress) -> None:
    print(
        f"Pivotry: {progress.phase}, iteration {progress.iterations}, "
        f"objective {progress.objective:.9g}, infeasibility {progress.infeasibility:.3g}"
    )


def print_result(result: Result) -> None:
    for warning in result.warnings:
        print(f"Pivotry: {warning}")
    objective = "" if result.objective is None else f", objective {result.objective:.12g}"
    effort = f"{result.iterations} iterations, {result.seconds:.3f} s"
    print(f"Pivotry: {result.status}{objective}, {effort}")
