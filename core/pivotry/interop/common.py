"""What the ways in from other libraries have in common."""

import re
from typing import TextIO

import numpy as np

from pivotry.driver.run import Progress
from pivotry.model.arrays import frozen
from pivotry.model.model import Model
from pivotry.model.result import Result


def require_version(library: str, version: str, oldest: tuple[int, ...], too_new: int) -> None:
    """Refuse a version whose data an adapter might misread. `too_new` is a major version."""
    numbers = tuple(map(int, re.findall(r"\d+", version)[:3]))
    if not oldest <= numbers < (too_new,):
        wanted = f"{library.lower()}>={'.'.join(map(str, oldest))},<{too_new}"
        raise ImportError(f"Pivotry does not support {library} {version}: install {wanted!r}")


def integers_refused(switch: str) -> str:
    return (
        "the problem has integer variables, but Pivotry solves only linear programs: "
        f"give {switch} to solve its LP relaxation"
    )


def unmark_fixed(model: Model) -> Model:
    """The model without the integer marks of columns that are fixed at a whole number.

    Bounds may fix a column, and so may rows in which it stands alone. If no mark is left, the
    LP is the problem itself and no relaxation.
    """
    if not model.integer_count:
        return model
    matrix = model.columns
    alone = np.flatnonzero(np.bincount(matrix.index)[matrix.index] == 1)
    rows, columns = matrix.index[alone], matrix.entry_columns()[alone]
    ends = np.array([model.row_lower[rows], model.row_upper[rows]]) / matrix.value[alone]
    ends = np.where(matrix.value[alone] > 0, ends, ends[::-1])
    lower, upper = model.column_lower.copy(), model.column_upper.copy()
    np.maximum.at(lower, columns, ends[0])
    np.minimum.at(upper, columns, ends[1])
    integer = model.integer & ((lower != upper) | (lower != np.round(lower)))
    return model._with(integer=frozen(integer), integer_count=int(integer.sum()))


def doubt(result: Result) -> str:
    """Why a doubtful result is in doubt, as a warning for the other library's user."""
    reasons = [warning for warning in result.warnings if warning.startswith("doubtful: ")]
    return f"Pivotry's answer is {'; '.join(reasons) or 'doubtful'}"


def cautions(result: Result) -> list[str]:
    """For the other library's user: how the LP solved is not quite the one given, and any doubt."""
    model = result.model
    changes = [
        f"In Pivotry's model, {warning}"
        for warning in result.warnings
        if warning in model.warnings or (model._rounded and model._rounded in warning)
    ]
    return [*changes, doubt(result)] if result.doubtful else changes


def print_progress(progress: Progress, file: TextIO | None = None) -> None:
    print(
        f"Pivotry: {progress.phase}, iteration {progress.iterations}, "
        f"objective {progress.objective:.9g}, infeasibility {progress.infeasibility:.3g}",
        file=file,
    )


def print_result(result: Result, file: TextIO | None = None) -> None:
    for warning in result.warnings:
        print(f"Pivotry: {warning}", file=file)
    objective = "" if result.objective is None else f", objective {result.objective:.12g}"
    effort = f"{result.iterations} iterations, {result.seconds:.3f} s"
    print(f"Pivotry: {result.status}{objective}, {effort}", file=file)
