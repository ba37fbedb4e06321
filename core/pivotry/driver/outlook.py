"""A guess at the work that a solve has ahead of it, by which a later start takes over in time.

The dual method ends when no basic variable is infeasible. On an easy model their number falls from
the first. On a hard one it stays level or grows for thousands of iterations, each dearer than the
last, and only then falls.
"""

from __future__ import annotations

from collections import deque

# The number of infeasible variables counts as falling below this share of the most that there were.
FALLING = 0.85
# Until then, each is put down for this many iterations. Most hard models take more.
ITERATIONS_EACH = 5.0
# The work of an iteration is its mean over this many looks.
RECENT_LOOKS = 4
# At most this multiple of the work done is ever foreseen, which bounds the harm of a wrong guess.
FURTHEST = 9.0


class Outlook:
    def __init__(self) -> None:
        self._looks: deque[tuple[int, float]] = deque(maxlen=RECENT_LOOKS)
        self._most_infeasible = 0

    def work_ahead(self, iterations: int, work: float, infeasible: int) -> float:
        """Note where the solve stands. Zero means that it may be about to end."""
        self._looks.append((iterations, work))
        self._most_infeasible = max(self._most_infeasible, infeasible)
        if infeasible < FALLING * self._most_infeasible:
            return 0.0
        earlier_iterations, earlier_work = self._looks[0]
        each = (work - earlier_work) / max(1, iterations - earlier_iterations)
        return min(ITERATIONS_EACH * infeasible * each, FURTHEST * work)
