from pivotry.simplex.breakpoints import *
