from pivotry.presolve.columns import *
