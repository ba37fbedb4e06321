from pivotry.presolve.dual_choice import *
