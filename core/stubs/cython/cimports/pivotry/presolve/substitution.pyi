from pivotry.presolve.substitution import *
