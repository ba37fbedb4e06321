from pivotry.simplex.solves import *
