from pivotry.presolve.records import *
