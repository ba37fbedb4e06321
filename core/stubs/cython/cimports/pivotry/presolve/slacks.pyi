from pivotry.presolve.slacks import *
