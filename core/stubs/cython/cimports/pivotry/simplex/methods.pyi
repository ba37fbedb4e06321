from pivotry.simplex.methods import *
