from pivotry.presolve.strengthening import *
