from pivotry.presolve.stack import *
