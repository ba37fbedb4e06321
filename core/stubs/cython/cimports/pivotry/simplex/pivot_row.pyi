from pivotry.simplex.pivot_row import *
