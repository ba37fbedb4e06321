from pivotry.presolve.reduction import *
