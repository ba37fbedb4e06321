from pivotry.simplex.pricer import *
