from pivotry.presolve.sides import *
