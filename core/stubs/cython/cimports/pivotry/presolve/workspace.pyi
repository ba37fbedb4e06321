from pivotry.presolve.workspace import *
