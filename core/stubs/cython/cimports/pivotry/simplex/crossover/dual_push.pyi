from pivotry.simplex.crossover.dual_push import *
