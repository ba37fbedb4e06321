from pivotry.presolve.rows import *
