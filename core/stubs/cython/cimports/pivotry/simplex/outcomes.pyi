from pivotry.simplex.outcomes import *
