from pivotry.presolve.units import *
