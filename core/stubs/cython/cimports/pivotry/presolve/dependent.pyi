from pivotry.presolve.dependent import *
