"""Every threshold of the simplex methods that concerns rounding error or degeneracy.

They apply to the scaled problem, where typical entries, costs and bounds are near 1. The primal
and dual feasibility tolerances are the user's, and are kept in `State`. A constant that only
tunes speed stands beside the code that it tunes, and a strategy has its own.
"""

import cython  # noqa: F401

# Pivots. A ratio test takes an entry up to its least pivot for a zero. A larger limit avoids
# pivots that are only rounding error, but lets the variables that it ignores become infeasible.

# The least pivot with young factors.
MIN_PIVOT = 1e-9
# Each update adds noise, so the least pivot rises when factors are aged, and again when old.
AGED_UPDATES = 10
OLD_UPDATES = 20
AGED_DUAL_MIN_PIVOT = 3e-8
OLD_DUAL_MIN_PIVOT = 1e-6
AGED_PRIMAL_MIN_PIVOT = 1e-7
# The least pivot once only poor ones are left, where the alternative is a false verdict.
LENIENT_MIN_PIVOT = 1e-11
# A pivot below this is taken only if no other candidate offers a larger one.
DUAL_SMALL_PIVOT = 1e-7
PRIMAL_SMALL_PIVOT = 1e-6
# Entries of a pivot row below this share of the norm of rho may be rounding error.
ROW_NOISE = 1e-14
# The relative gap between the row's and the column's pivot that updated factors may show,
# and the one that fresh factors may, since nothing better can be had.
UPDATED_GAP = 1e-7
FRESH_GAP = 1e-4
# Trouble within this many updates points at the factorization, not at the updates. The LU's
# threshold then grows by a factor, up to a limit beyond which it buys only fill.
EARLY_UPDATES = 10
THRESHOLD_GROWTH = 3.0
MAX_THRESHOLD = 0.5

# Ratio tests.

# The share of a step, or of a slope, that is put down to rounding when a ratio test is checked.
STEP_ROUNDING = 1e-12
# The dual test looks at least this share of the tolerance ahead, so that it sees ties at zero.
MIN_REACH = 1e-3
# A row suggests infeasibility if flipping every candidate leaves this share of its excess, and
# this much more. With less left the last candidate enters, since the rest may be rounding.
EXCESS_SHARE_LEFT = 0.5
EXCESS_LEFT = 1e-3
# A wrong-signed reduced cost below this is shifted away: it is not worth a phase 1 or a flip.
SMALL_INFEASIBILITY = 1e-5

# Pricing. Weights from Python are kept within these, so that no merit overflows or vanishes.
LEAST_WEIGHT = 1e-30
GREATEST_WEIGHT = 1e100

# Degeneracy.

# A step shorter than this makes no progress.
ZERO_STEP = 1e-12
# So many such steps in a row are a stall, and bring a new perturbation. Large problems have long
# runs of them that end by themselves, so one more is allowed for each `STALL_SIZE` variables in
# the dual method, or rows in the primal.
DUAL_STALL = 100
PRIMAL_STALL = 50
STALL_SIZE = 200
# The relative size of the first perturbation of the costs. A large one saves more dual iterations
# than its clean-up costs. One against a stall must not undo a solve that is nearly done.
COST_PERTURBATION = 1e-4
STALL_PERTURBATION = 1e-6
# The amount by which the primal method widens a bound. It grows by a share of the bound's size,
# so that a large bound does not round it away.
BOUND_PERTURBATION = 1e-6
BOUND_SHARE = 0.01
# A perturbation is at least this many tolerances, or Harris's test would still see a tie.
PERTURBED_TOLERANCES = 10.0

# Iterative refinement.

# A residual below this is not worth a solve to refine.
NEGLIGIBLE_RESIDUAL = 1e-13
# After one this small, a single step is enough. A larger one gets up to this many.
SMALL_RESIDUAL = 1e-9
MAX_REFINEMENTS = 3
# The share of a residual that counts as zero while solving for its correction.
CORRECTION_DROP = 1e-9
# What counts as zero while solving for a ray, whose smallest entries the check may need.
RAY_DROP = 1e-30
# What refinement leaves in place of an exact zero.
DUST = 1e-18

# Noise. A feasibility tolerance is never below this many times the error that was last measured in
# what it tests, or the method would chase rounding error for ever.
NOISE_MARGIN = 4.0
# The objective is looked at after this many iterations, and one more for each `STALL_SIZE` rows. If
# it has moved by no more than this share of its terms, the tolerances grow by a factor.
PROGRESS_ITERATIONS = 1000
NO_PROGRESS = 1e-12
LOOSENING = 10.0
# They also grow if more than this share of those iterations lost their accuracy.
TROUBLED_SHARE = 0.1

# Giving up.

# The looks at the objective that may find no progress.
MAX_LOOSENINGS = 6
# Refused pivots that one run may suffer. A repair of a singular basis counts as several.
MAX_SETBACKS = 1000
REPAIR_SETBACKS = 10
# Each method's shifts leave a little for the other to clean up. That dies out within a few turns.
MAX_TURNS = 20
# A run that takes this many iterations for each variable, and this many more, is going nowhere.
PATIENCE = 200
BASE_PATIENCE = 20000
