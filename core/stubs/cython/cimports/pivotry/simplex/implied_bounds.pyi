from pivotry.simplex.implied_bounds import *
