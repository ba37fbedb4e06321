from pivotry.simplex.dual_feasibility import *
