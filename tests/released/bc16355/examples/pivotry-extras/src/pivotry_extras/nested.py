"""The `nested` pricing rule.

See Pan, "Efficient nested pricing in the simplex algorithm" (2008).
"""

import numpy as np

import pivotry


class Nested(pivotry.Pricing):
    """Take the largest infeasibility among the variables that have been candidates all along.

    Once none of those is left, begin again with every candidate.
    """

    name = "nested"

    def start(self, candidates: pivotry.Candidates) -> None:
        self.kept = np.zeros(len(candidates.ranges), bool)  # By variable, as positions change.

    def choose(self, candidates: pivotry.Candidates) -> int:
        everything, variables = candidates.infeasibilities, candidates.variables
        sizes = everything * self.kept.take(variables)
        best = sizes.argmax()
        if not sizes[best]:
            sizes, best = everything, everything.argmax()
        self.kept.put(variables, sizes > 0)
        self.kept[variables[best]] = False
        return best
