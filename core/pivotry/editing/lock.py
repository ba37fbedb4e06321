"""One user at a time."""

import cython

from pivotry.errors import PivotryError


@cython.final
@cython.cclass
class Lock:
    """Refuses a second user, such as a callback or another thread, while the engine runs.

    Compiled code keeps the GIL from the test to the assignment, so no thread comes between.
    """

    taken: cython.bint

    def __enter__(self) -> None:
        if self.taken:
            raise PivotryError("this Solver is busy: wait until its solve has returned")
        self.taken = True

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self.taken = False
