"""How far a method has gone in trying again, before it takes a poor pivot or gives a verdict."""

from __future__ import annotations

import cython


class Retry:
    """A poor pivot is first tried again with fresh factors. If those confirm it, its candidate is
    set aside. When no other candidate is left, the values are refined and all are priced again.
    If that too ends with candidates set aside, the method turns lenient for one step.

    A verdict needs refined values, and no candidate set aside.
    """

    def __init__(self) -> None:
        self.setbacks = 0
        self.start()

    def start(self) -> cython.void:
        """A method begins. The setbacks of those before it still count."""
        self.verified = self.set_aside = self.lenient = False

    def stepped(self) -> cython.void:
        self.verified = self.lenient = False

    def repriced(self, refined: cython.bint) -> cython.void:
        """Every candidate was priced again, so none is set aside."""
        self.verified = refined
        self.set_aside = False

    def out_of_candidates(self) -> cython.bint:
        """Whether that is final. If not, the caller must refine unless `verified`, and reprice."""
        if not self.verified:
            return False
        if not self.set_aside:
            return True
        self.setbacks += self.lenient
        self.lenient = True
        return False
