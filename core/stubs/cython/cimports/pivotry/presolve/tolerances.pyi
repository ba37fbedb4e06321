from pivotry.presolve.tolerances import *
