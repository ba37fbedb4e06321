from pivotry.presolve.implied_bounds import *
