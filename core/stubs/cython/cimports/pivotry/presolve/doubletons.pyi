from pivotry.presolve.doubletons import *
