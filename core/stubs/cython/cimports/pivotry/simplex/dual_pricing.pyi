from pivotry.simplex.dual_pricing import *
