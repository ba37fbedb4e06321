from pivotry.simplex.dual_ratio import *
