from pivotry.presolve.pool import *
