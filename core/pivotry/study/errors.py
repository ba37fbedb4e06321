"""What stops a whole study. A fault of one run is a row of the results instead."""

from importlib.util import find_spec

from pivotry.errors import PivotryError

_ALWAYS = ("cloudpickle", "filelock", "jinja2", "matplotlib", "psutil", "tomli_w")


class StudyError(PivotryError):
    """A study cannot start or go on. The runs that have ended are saved."""


def require_extra(*more: str) -> None:
    """Fail before the first run, and not when the report is due."""
    if missing := [name for name in (*_ALWAYS, *more) if find_spec(name) is None]:
        raise StudyError(
            f"studies need {', '.join(missing)}. Install the extra pivotry[study]: "
            'in a checkout, run pip install ".[study]"'
        )
