"""One live line on standard error during a long solve."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from pivotry.cli.terminal import is_terminal

# A solve that ends sooner shows nothing, and does not pay for importing rich.
QUIET_SECONDS = 0.5


@contextmanager
def live_progress() -> Iterator[Callable[[Any], None] | None]:
    """A `progress` callback for `solve`, or None where no person is watching."""
    if not is_terminal(sys.stderr):
        yield None
        return
    with ExitStack() as stack:
        live = None

        def show(progress: Any) -> None:
            nonlocal live
            if progress.seconds < QUIET_SECONDS:
                return
            from rich.console import Console
            from rich.live import Live
            from rich.text import Text

            if live is None:
                console = Console(stderr=True)
                live = Live(
                    console=console, auto_refresh=False, transient=True, redirect_stdout=False
                )
                stack.enter_context(live)
            live.update(Text(progress_line(progress), no_wrap=True, overflow="crop"), refresh=True)

        yield show


def progress_line(progress: Any) -> str:
    return f"{progress.seconds:.1f} s  {describe_progress(progress)}"


def describe_progress(progress: Any) -> str:
    parts = [progress.phase, f"{progress.iterations:,} iterations"]
    for label, value, form in (
        ("objective", progress.objective, ".7g"),
        ("infeasibility", progress.infeasibility, ".2g"),
    ):
        if value is not None and math.isfinite(value):
            parts.append(f"{label} {value:{form}}")
    return "  ".join(parts)
