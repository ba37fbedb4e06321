from pivotry.presolve.parallel import *
